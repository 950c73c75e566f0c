#include "geometry/curves/splice.h"

#include <stdlib.h>

#include "geometry/curves/joints.h"
#include "geometry/indices.h"

static int along_outline(const void *first, const void *second) {
    const cq_joint *a = first;
    const cq_joint *b = second;
    if (a->piece != b->piece) {
        return a->piece < b->piece ? -1 : 1;
    }
    return a->t != b->t ? (a->t > b->t) - (a->t < b->t) : (a->node > b->node) - (a->node < b->node);
}

/* Shears the loose pieces evenly, so that they run between two points. */
static void ease(cq_sketch *sketch, cq_complex start, cq_complex end) {
    const size_t count = sketch->loose_pieces;
    cq_piece *pieces = sketch->pieces + sketch->piece_count - count;
    const cq_complex moves[2] = {start - pieces[0].start, end - pieces[count - 1].end};
    double length = 0;
    for (size_t i = 0; i < count; i++) {
        length += pieces[i].length;
    }
    double passed = 0;
    for (size_t i = 0; i < count; i++) {
        passed += pieces[i].length;
        const cq_complex move = moves[0] + passed / length * (moves[1] - moves[0]);
        pieces[i] = cq_piece_moved(&pieces[i], i > 0 ? pieces[i - 1].end : start,
                                   i + 1 < count ? pieces[i].end + move : end);
    }
}

static cq_status draw_between(const cq_outline *outline, const cq_joints *joints, cq_joint from,
                              cq_joint to, cq_sketch *sketch, cq_error *error) {
    const cq_side *side = &outline->sides[outline->places[from.piece].side];
    for (size_t i = from.piece; i <= to.piece; i++) {
        const cq_piece part = cq_piece_part(&outline->pieces[i], i == from.piece ? from.t : 0,
                                            i == to.piece ? to.t : 1);
        if (part.length > CQ_CLEAR_OF_ROUNDING * outline->rounding || from.piece == to.piece) {
            CQ_TRY(cq_sketch_add(sketch, &part, error));
        }
    }
    const size_t start = cq_sets_find(joints->welded, from.node);
    const size_t end = cq_sets_find(joints->welded, to.node);
    if (sketch->loose_pieces > 0) {
        ease(sketch, joints->points[start], joints->points[end]);
    }
    CQ_TRY(cq_sketch_side(sketch, sketch->loose_pieces, start, end, side->label, false, error));
    sketch->sides[sketch->side_count - 1].marks = side->marks;
    return CQWAVE_OK;
}

static cq_status draw(const cq_outline *outline, const cq_joints *joints, cq_sketch *sketch,
                      cq_error *error) {
    qsort(joints->items, joints->count, sizeof *joints->items, along_outline);
    const cq_joint *next = joints->items;
    for (const cq_side *side = outline->sides; side < outline->sides + outline->side_count;
         side++) {
        const cq_joint end = {side->first + side->count - 1, 1, side->nodes[1]};
        cq_joint from = {side->first, 0, side->nodes[0]};
        for (; next < joints->items + joints->count && next->piece <= end.piece; from = *next++) {
            CQ_TRY(draw_between(outline, joints, from, *next, sketch, error));
        }
        CQ_TRY(draw_between(outline, joints, from, end, sketch, error));
    }
    return CQWAVE_OK;
}

/* Either way round. */
static int by_nodes(const void *first, const void *second) {
    const size_t *a = ((const cq_side *)first)->nodes;
    const size_t *b = ((const cq_side *)second)->nodes;
    const size_t low[2] = {cq_min(a[0], a[1]), cq_min(b[0], b[1])};
    const size_t high[2] = {cq_max(a[0], a[1]), cq_max(b[0], b[1])};
    const size_t *keys = low[0] != low[1] ? low : high;
    return (keys[0] > keys[1]) - (keys[0] < keys[1]);
}

static cq_status merge_segments(cq_pool *pool, cq_sketch *sketch, cq_error *error) {
    cq_side *sides = sketch->sides;
    qsort(sides, sketch->side_count, sizeof *sides, by_nodes);
    size_t kept = 0;
    for (size_t i = 0; i < sketch->side_count; i++) {
        if (kept > 0 && by_nodes(&sides[kept - 1], &sides[i]) == 0) {
            cq_marks *marks = &sides[kept - 1].marks;
            marks->encloses ^= sides[i].marks.encloses; /* a wall between two bodies is a screen */
            CQ_TRY(cq_tags_unite(pool, &marks->tags, sides[i].marks.tags, error));
        } else {
            sides[kept++] = sides[i];
        }
    }
    sketch->side_count = kept;
    return CQWAVE_OK;
}

cq_status cq_outline_splice(cq_pool *pool, const cq_outline *outline, cq_splicing how,
                            cq_sketch *sketch, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_joints joints;
    CQ_TRY(cq_joints_create(&scratch, outline, &joints, error));
    if (how.joins) {
        CQ_TRY(cq_joints_attach(outline, &joints, error));
    }
    if (how.ground_slack > 0) {
        cq_joints_ground(outline, how.ground_slack, &joints);
    }
    if (!joints.changed) {
        return CQWAVE_OK;
    }
    sketch->meshed = outline->shape.meshed;
    sketch->tags = outline->shape.tags;
    sketch->resolution = outline->shape.resolution;
    CQ_TRY(draw(outline, &joints, sketch, error));
    return sketch->meshed ? merge_segments(pool, sketch, error) : CQWAVE_OK;
}
