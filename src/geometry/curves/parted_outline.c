#include "geometry/curves/parted_outline.h"

#include <stdlib.h>

#include "geometry/curves/outline.h"

/* A stretch under these parts of its side, or of the shape's size, comes from the margin by which a
 * box is drawn round a wall. */
static const double SLIVER_OF_SIDE = 1e-4;
static const double SLIVER_OF_SHAPE = 1e-5;

/* A gentle piece turns back along an axis at most once in each. */
enum { SEARCH_STEPS = 8 };

typedef struct parted_outline {
    cq_parted parted;
    cq_outline outline;
} parted_outline;

typedef struct cutter {
    cq_pool *pool, *scratch;
    const cq_outline *whole;
    cq_tagged_boxes boxes;
    cq_outline *made;
    size_t side_capacity, piece_capacity, place_capacity, node_count;
    size_t cut_count, cut_capacity;
    double *cuts; /* arc lengths along the present side */
} cutter;

/* ---- Where a side crosses the lines of the boxes ---- */

typedef struct line {
    cq_complex normal;
    double level;
} line;

typedef double along_piece(const cq_piece *piece, line of, double t);

static double height(const cq_piece *piece, line of, double t) {
    return cq_plane_dot(of.normal, t == 1 ? piece->end : cq_piece_point(piece, t)) - of.level;
}

static double climb(const cq_piece *piece, line of, double t) {
    return cq_plane_dot(of.normal, cq_piece_secant(piece, t, t));
}

/* Where the sign changes, or NaN if it is the same at both ends. */
static double root_of(along_piece *function, const cq_piece *piece, line of, double low,
                      double high) {
    const bool starts_negative = function(piece, of, low) < 0;
    if (starts_negative == (function(piece, of, high) < 0)) {
        return NAN;
    }
    for (int halving = 0; halving < DBL_MANT_DIG; halving++) {
        const double middle = (low + high) / 2;
        *((function(piece, of, middle) < 0) == starts_negative ? &low : &high) = middle;
    }
    return high;
}

/* Unlike cq_piece_part, it measures the length afresh. */
static cq_piece piece_between(const cq_piece *piece, double from, double to) {
    if (from == 0 && to == 1) {
        return *piece;
    }
    const cq_piece part = cq_piece_part(piece, from, to);
    if (piece->degree == 1) {
        return cq_piece_line(part.start, part.end);
    }
    cq_complex samples[CQ_PIECE_SAMPLES];
    for (int j = 0; j < CQ_PIECE_SAMPLES; j++) {
        samples[j] = cq_piece_offset(&part, cq_piece_sample_parameter(j));
    }
    cq_piece measured;
    cq_piece_fit(samples, 8 * DBL_EPSILON * part.length, &measured);
    measured.start = part.start;
    measured.end = part.end;
    return measured;
}

static cq_status add_cut(cutter *self, double position, cq_error *error) {
    CQ_RESERVE(self->scratch, self->cuts, self->cut_capacity, self->cut_count + 1, error);
    self->cuts[self->cut_count++] = position;
    return CQWAVE_OK;
}

static cq_status add_crossings(cutter *self, size_t index, line of, cq_error *error) {
    const cq_piece *piece = &self->whole->pieces[index];
    for (int step = 0; step < SEARCH_STEPS; step++) {
        const double low = (double)step / SEARCH_STEPS;
        const double high = (double)(step + 1) / SEARCH_STEPS;
        const double ends[3] = {low, fmin(root_of(climb, piece, of, low, high), high), high};
        for (int i = 0; i < 2; i++) {
            const double t = root_of(height, piece, of, ends[i], ends[i + 1]);
            if (!isnan(t)) {
                const double length = piece_between(piece, 0, t).length;
                CQ_TRY(add_cut(self, self->whole->places[index].position + length, error));
            }
        }
    }
    return CQWAVE_OK;
}

static int ascending(const void *first, const void *second) {
    const double a = *(const double *)first;
    const double b = *(const double *)second;
    return (a > b) - (a < b);
}

/* The side's two ends are among them. A mesh's segments stay whole. */
static cq_status find_cuts(cutter *self, const cq_side *side, cq_error *error) {
    self->cut_count = 0;
    CQ_TRY(add_cut(self, 0, error));
    for (size_t r = 0; !self->whole->shape.meshed && r < self->boxes.count; r++) {
        const cq_box box = self->boxes.items[r].box;
        const line lines[4] = {{1, box.low.x}, {1, box.high.x}, {I, box.low.y}, {I, box.high.y}};
        for (size_t i = 0; i < 4 * side->count; i++) {
            CQ_TRY(add_crossings(self, side->first + i / 4, lines[i % 4], error));
        }
    }
    qsort(self->cuts, self->cut_count, sizeof *self->cuts, ascending);
    return add_cut(self, side->length, error);
}

/* ---- The new sides ---- */

static cq_status add_pieces(cutter *self, const cq_side *side, double from, double to,
                            cq_side *part, cq_error *error) {
    const cq_outline *whole = self->whole;
    cq_outline *made = self->made;
    const size_t first = cq_outline_piece_at(whole, side, from);
    const size_t last = cq_outline_piece_at(whole, side, to);
    for (size_t i = first; i <= last; i++) {
        const cq_piece *piece = &whole->pieces[i];
        const double position = whole->places[i].position;
        const double start =
            i == first && from > 0 ? cq_piece_parameter_at(piece, from - position) : 0;
        const double end =
            i == last && to < side->length ? cq_piece_parameter_at(piece, to - position) : 1;
        const cq_piece kept = piece_between(piece, start, end);
        if (kept.start != kept.end) {
            CQ_RESERVE(self->pool, made->pieces, self->piece_capacity, made->piece_count + 1,
                       error);
            CQ_RESERVE(self->pool, made->places, self->place_capacity, made->piece_count + 1,
                       error);
            made->places[made->piece_count] = (cq_piece_place){made->side_count, part->length};
            made->pieces[made->piece_count++] = kept;
            part->length += kept.length;
            part->count++;
        }
    }
    return CQWAVE_OK;
}

static cq_status add_side(cutter *self, const cq_side *side, double from, double to,
                          const cq_tags *tags, cq_error *error) {
    cq_outline *made = self->made;
    cq_side part = *side;
    part.first = made->piece_count;
    part.count = 0;
    part.length = 0;
    part.marks.tags = tags;
    if (from > 0) {
        part.nodes[0] = self->node_count - 1;
        part.turn[0] = 0;
        part.continues = true;
    }
    if (to < side->length) {
        part.nodes[1] = self->node_count++;
        part.turn[1] = 0;
    }
    CQ_TRY(add_pieces(self, side, from, to, &part, error));
    CQ_RESERVE(self->pool, made->sides, self->side_capacity, made->side_count + 1, error);
    made->sides[made->side_count++] = part;
    return CQWAVE_OK;
}

static cq_status tags_at(const cutter *self, const cq_side *side, double position,
                         const cq_tags **tags, cq_error *error) {
    *tags = side->marks.tags;
    const cq_vec point = cq_plane_vec(cq_outline_point(self->whole, side, position));
    return cq_boxes_tag(self->pool, self->boxes, &self->whole->shape, point, tags, error);
}

/* A sliver joins the stretch before it, or at the side's start the one after it. */
static cq_status part_side(cutter *self, const cq_side *side, cq_error *error) {
    const double sliver =
        fmax(fmax(SLIVER_OF_SIDE * side->length, CQ_CLEAR_OF_ROUNDING * self->whole->rounding),
             SLIVER_OF_SHAPE * cq_box_diagonal(self->whole->shape.bounds));
    CQ_TRY(find_cuts(self, side, error));
    const cq_tags *tags;
    CQ_TRY(tags_at(self, side, side->length / 2, &tags, error));
    double from = 0;
    bool begun = false;
    for (const double *cut = self->cuts; cut + 1 < self->cuts + self->cut_count; cut++) {
        if (cut[1] - cut[0] < sliver) {
            continue;
        }
        const cq_tags *next;
        CQ_TRY(tags_at(self, side, (cut[0] + cut[1]) / 2, &next, error));
        if (begun && !cq_tags_equal(tags, next)) {
            CQ_TRY(add_side(self, side, from, *cut, tags, error));
            from = *cut;
        }
        tags = next;
        begun = true;
    }
    return add_side(self, side, from, side->length, tags, error);
}

static cq_box box_round(const cq_piece *piece) {
    const cq_vec margin = {piece->bulge, piece->bulge, 0};
    const cq_box box =
        cq_box_around(2, (cq_vec[]){cq_plane_vec(piece->start), cq_plane_vec(piece->end)});
    return (cq_box){cq_subtract(box.low, margin), cq_add(box.high, margin)};
}

static cq_part part_of(const cq_outline *outline, const cq_side *side) {
    cq_part part = {side->marks.tags, side->length, cq_box_empty(),
                    cq_plane_vec(cq_outline_point(outline, side, side->length / 2))};
    for (size_t i = side->first; i < side->first + side->count; i++) {
        const cq_box box = box_round(&outline->pieces[i]);
        part.bounds = cq_box_include(cq_box_include(part.bounds, box.low), box.high);
    }
    return part;
}

static cq_box enclose(cq_outline *outline, cq_branch branch) {
    cq_box box;
    if (branch.count == 1) {
        box = box_round(&outline->pieces[cq_branch_piece(outline, branch)]);
    } else {
        box = enclose(outline, cq_branch_half(branch, 0));
        const cq_box second = enclose(outline, cq_branch_half(branch, 1));
        box = cq_box_include(cq_box_include(box, second.low), second.high);
    }
    return outline->boxes[branch.box] = box;
}

/* ---- The nearest side ---- */

typedef struct nearest {
    double distance;
    size_t piece;
} nearest;

static void search(const cq_outline *outline, cq_branch branch, cq_vec point, nearest *best) {
    if (cq_box_gap(outline->boxes[branch.box], (cq_box){point, point}) > best->distance) {
        return;
    }
    if (branch.count > 1) {
        search(outline, cq_branch_half(branch, 0), point, best);
        search(outline, cq_branch_half(branch, 1), point, best);
        return;
    }
    const size_t index = cq_branch_piece(outline, branch);
    const cq_piece *piece = &outline->pieces[index];
    const cq_complex z = cq_plane_point(point);
    const double distance = cq_plane_norm(cq_piece_point(piece, cq_piece_nearest(piece, z)) - z);
    if (distance < best->distance || (distance == best->distance && index < best->piece)) {
        *best = (nearest){distance, index};
    }
}

static const cq_tags *tags_near(const cq_parted *self, cq_vec point) {
    const cq_outline *outline = cq_outline_of(self->shape);
    nearest best = {INFINITY, 0};
    search(outline, cq_outline_trunk(outline), point, &best);
    return outline->sides[outline->places[best.piece].side].marks.tags;
}

cq_status cq_outline_part(cq_pool *pool, const cq_shape *shape, cq_tagged_boxes boxes,
                          const cq_parted **parted, cq_error *error) {
    CQ_SCRATCH(scratch);
    const cq_outline *whole = cq_outline_of(shape);
    parted_outline *made;
    CQ_ALLOCATE(pool, made, 1, error);
    cq_outline *outline = &made->outline;
    *outline = (cq_outline){*shape, .rounding = whole->rounding, .series = whole->series};
    cutter self = {pool, &scratch, whole, boxes, .made = outline};
    for (size_t end = 0; end < 2 * whole->side_count; end++) {
        self.node_count = cq_max(self.node_count, whole->sides[end / 2].nodes[end % 2] + 1);
    }
    for (size_t i = 0; i < whole->side_count; i++) {
        CQ_TRY(part_side(&self, &whole->sides[i], error));
    }
    CQ_ALLOCATE(pool, outline->boxes, 2 * outline->piece_count, error);
    CQ_TRY(cq_outline_order(pool, outline, error));
    enclose(outline, cq_outline_trunk(outline));
    made->parted = (cq_parted){&outline->shape, .tags_near = tags_near};
    CQ_ALLOCATE(pool, made->parted.parts, outline->side_count, error);
    for (size_t i = 0; i < outline->side_count; i++) {
        cq_parted_add(&made->parted, part_of(outline, &outline->sides[i]));
    }
    *parted = &made->parted;
    return CQWAVE_OK;
}
