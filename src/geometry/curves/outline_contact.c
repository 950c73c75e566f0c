/* Where outlines cross or touch. Stretches are halved until their chords settle the question. */
#include "geometry/curves/outline.h"

/* Boundaries nearer than this part of the smaller one's size touch. */
static const double TOUCHING = 1e-10;

/* Sides that meet at a node may touch within this part of the shorter one's length from it, as
 * those of a cusp do. */
static const double JOINT = 1e-3;

typedef struct stretch {
    const cq_outline *outline;
    size_t piece;
    double from, to;
    cq_complex start, end;
} stretch;

typedef struct contact {
    const cq_outline *first, *second;
    double tolerance;
    cq_complex where;
    size_t label;
} contact;

static const cq_side *side_of(const stretch *part) {
    return &part->outline->sides[part->outline->places[part->piece].side];
}

static double length_of(const stretch *part) {
    return part->outline->pieces[part->piece].length * (part->to - part->from);
}

static double bulge_of(const stretch *part) {
    return part->outline->pieces[part->piece].bulge * (part->to - part->from) *
           (part->to - part->from);
}

/* Roughly the arc length from one end of its side to the stretch's middle. */
static double way_from_end(const stretch *part, int end) {
    const double position = part->outline->places[part->piece].position +
                            part->outline->pieces[part->piece].length * (part->from + part->to) / 2;
    return end ? side_of(part)->length - position : position;
}

/* Between the middles, along one side or two that share a node; otherwise infinite. */
static double way_between(const stretch *a, const stretch *b) {
    double way =
        side_of(a) == side_of(b) ? fabs(way_from_end(a, 0) - way_from_end(b, 0)) : INFINITY;
    for (int ends = 0; ends < 4; ends++) {
        if (side_of(a)->nodes[ends / 2] == side_of(b)->nodes[ends % 2]) {
            way = fmin(way, way_from_end(a, ends / 2) + way_from_end(b, ends % 2));
        }
    }
    return way;
}

/* The distance between the chords, and a point where it is reached. */
static double chord_distance(const stretch *a, const stretch *b, cq_complex *where) {
    const cq_complex ends[4] = {a->start, a->end, b->start, b->end};
    double heights[4];
    double least = INFINITY;
    for (int i = 0; i < 4; i++) {
        const stretch *other = i < 2 ? b : a;
        heights[i] = cq_plane_cross(other->end - other->start, ends[i] - other->start);
        const double distance = cq_segment_distance(other->start, other->end, ends[i]);
        if (distance < least) {
            least = distance;
            *where = ends[i];
        }
    }
    if ((heights[0] < 0) == (heights[1] < 0) || (heights[2] < 0) == (heights[3] < 0)) {
        return least;
    }
    /* On one straight line the heights are rounding noise, so the crossing is measured too. */
    const cq_complex crossing =
        a->start + heights[0] / (heights[0] - heights[1]) * (a->end - a->start);
    const double distance = cq_segment_distance(b->start, b->end, crossing);
    if (distance < least) {
        *where = crossing;
    }
    return fmin(least, distance);
}

static bool stretches_meet(contact *found, const stretch *a, const stretch *b) {
    const double bulges = bulge_of(a) + bulge_of(b);
    if (chord_distance(a, b, &found->where) > bulges + found->tolerance) {
        return false;
    }
    bool split_first = bulge_of(a) > bulge_of(b);
    bool settled = bulges <= found->tolerance;
    if (found->first == found->second) {
        const double joint =
            fmax(JOINT * fmin(side_of(a)->length, side_of(b)->length), 16 * found->tolerance);
        const double way = way_between(a, b);
        const double spread = (length_of(a) + length_of(b)) / 2;
        if (way + spread < joint) {
            return false;
        }
        if (way - spread < joint / 2) {
            settled = false;
            split_first = length_of(a) > length_of(b);
        }
    }
    if (settled) {
        found->label = cq_max(side_of(a)->label, side_of(b)->label);
        return true;
    }
    stretch halves[2] = {split_first ? *a : *b, split_first ? *a : *b};
    halves[0].to = halves[1].from = (halves[0].from + halves[0].to) / 2;
    halves[0].end = halves[1].start =
        cq_piece_point(&halves[0].outline->pieces[halves[0].piece], halves[0].to);
    return stretches_meet(found, &halves[0], split_first ? b : a) ||
           stretches_meet(found, &halves[1], split_first ? b : a);
}

static stretch whole_piece(const cq_outline *outline, size_t index) {
    return (stretch){
        outline, index, 0, 1, outline->pieces[index].start, outline->pieces[index].end};
}

/* Gentle pieces that carry on in much the same direction cannot meet again. */
static bool run_on(const cq_piece *before, const cq_piece *after) {
    return before->end == after->start &&
           cq_plane_dot(before->end - before->start, after->end - after->start) > 0;
}

static bool branches_meet(contact *found, cq_branch a, cq_branch b) {
    const bool itself = found->first == found->second;
    if (itself && a.first + 1 >= b.first + b.count) {
        return false; /* each pair once */
    }
    if (cq_box_gap(found->first->boxes[a.box], found->second->boxes[b.box]) > found->tolerance) {
        return false;
    }
    if (a.count == 1 && b.count == 1) {
        const size_t i = cq_branch_piece(found->first, a);
        const size_t j = cq_branch_piece(found->second, b);
        const stretch first = whole_piece(found->first, itself ? cq_min(i, j) : i);
        const stretch second = whole_piece(found->second, itself ? cq_max(i, j) : j);
        const cq_piece *pieces = found->first->pieces;
        return !(itself && second.piece == first.piece + 1 &&
                 run_on(&pieces[first.piece], &pieces[second.piece])) &&
               stretches_meet(found, &first, &second);
    }
    if (a.count > b.count) {
        return branches_meet(found, cq_branch_half(a, 0), b) ||
               branches_meet(found, cq_branch_half(a, 1), b);
    }
    return branches_meet(found, a, cq_branch_half(b, 0)) ||
           branches_meet(found, a, cq_branch_half(b, 1));
}

double cq_outline_slack(const cq_outline *first, const cq_outline *second) {
    const double size =
        fmin(cq_box_diagonal(first->shape.bounds), cq_box_diagonal(second->shape.bounds));
    return TOUCHING * size + 32 * fmax(first->rounding, second->rounding);
}

static bool outlines_meet(const cq_outline *first, const cq_outline *second, cq_vec *where,
                          size_t *label) {
    contact found = {
        .first = first, .second = second, .tolerance = cq_outline_slack(first, second)};
    const bool meet = branches_meet(&found, cq_outline_trunk(first), cq_outline_trunk(second));
    *where = cq_plane_vec(found.where);
    *label = found.label;
    return meet;
}

bool cq_outline_meets(const cq_shape *shape, const cq_shape *other, cq_vec *where) {
    if (shape == other) {
        *where = cq_plane_vec(cq_outline_of(shape)->pieces[0].start);
        return true;
    }
    size_t label;
    return outlines_meet(cq_outline_of(shape), cq_outline_of(other), where, &label);
}

bool cq_outline_crosses_itself(const cq_outline *outline, cq_vec *where, size_t *label) {
    return outlines_meet(outline, outline, where, label);
}
