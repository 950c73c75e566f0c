#include "geometry/curves/joints.h"

#include "geometry/indices.h"

/* A node moves by at most this part of its sides, so that fine details survive. */
static const double MOST_MOVE = 0.05;

cq_status cq_joints_create(cq_pool *pool, const cq_outline *outline, cq_joints *joints,
                           cq_error *error) {
    *joints = (cq_joints){0};
    for (size_t end = 0; end < 2 * outline->side_count; end++) {
        joints->node_count = cq_max(joints->node_count, outline->sides[end / 2].nodes[end % 2] + 1);
    }
    const size_t most = joints->node_count + outline->piece_count;
    CQ_TRY(cq_sets_create(pool, most, &joints->welded, error));
    CQ_ALLOCATE(pool, joints->points, most, error);
    CQ_ALLOCATE(pool, joints->items, most, error);
    for (const cq_side *side = outline->sides; side < outline->sides + outline->side_count;
         side++) {
        joints->points[side->nodes[0]] = outline->pieces[side->first].start;
        joints->points[side->nodes[1]] = outline->pieces[side->first + side->count - 1].end;
    }
    return CQWAVE_OK;
}

typedef struct search {
    const cq_outline *outline;
    cq_joints *joints;
    const double *leeways; /* by node: how far it may move */
    size_t own;            /* the node that looks round */
    double reach;          /* may shrink */
    cq_joint nearest;
} search;

static void visit_near(search *near, cq_branch branch, void (*visit)(search *near, size_t piece)) {
    const cq_vec point = cq_plane_vec(near->joints->points[near->own]);
    if (cq_box_gap(near->outline->boxes[branch.box], (cq_box){point, point}) > near->reach) {
        return;
    }
    if (branch.count == 1) {
        visit(near, cq_branch_piece(near->outline, branch));
        return;
    }
    visit_near(near, cq_branch_half(branch, 0), visit);
    visit_near(near, cq_branch_half(branch, 1), visit);
}

static void weld_to_ends(search *near, size_t piece) {
    const cq_side *side = &near->outline->sides[near->outline->places[piece].side];
    cq_joints *joints = near->joints;
    for (int end = 0; end < 2; end++) {
        const size_t other = side->nodes[end];
        const double gap = cq_plane_norm(joints->points[other] - joints->points[near->own]);
        if (other != near->own && gap <= fmin(near->reach, near->leeways[other])) {
            cq_sets_join(joints->welded, other, near->own);
            joints->changed = true;
        }
    }
}

/* The node's own sides count only once they have left it well behind. */
static void keep_nearest(search *near, size_t index) {
    const cq_piece *piece = &near->outline->pieces[index];
    const cq_piece_place place = near->outline->places[index];
    const cq_side *side = &near->outline->sides[place.side];
    const cq_complex point = near->joints->points[near->own];
    const double t = cq_piece_nearest(piece, point);
    const double position = place.position + t * piece->length;
    for (int end = 0; end < 2; end++) {
        if (cq_sets_find(near->joints->welded, side->nodes[end]) == near->own &&
            (end ? side->length - position : position) <= 2 * MOST_MOVE * side->length) {
            return;
        }
    }
    const double gap = cq_plane_norm(cq_piece_point(piece, t) - point);
    const size_t last = near->nearest.piece;
    const bool loses_tie = gap == near->reach && index < last && last < near->outline->piece_count;
    if (gap <= near->reach && !loses_tie && (index > side->first || t > 0) &&
        (index + 1 < side->first + side->count || t < 1)) {
        near->reach = gap;
        near->nearest = (cq_joint){index, t, near->own};
    }
}

static void attach_to_side(search *near) {
    const cq_outline *outline = near->outline;
    cq_joints *joints = near->joints;
    near->nearest.piece = outline->piece_count;
    visit_near(near, cq_outline_trunk(outline), keep_nearest);
    if (near->nearest.piece < outline->piece_count) {
        joints->points[near->own] =
            cq_piece_point(&outline->pieces[near->nearest.piece], near->nearest.t);
        joints->items[joints->count++] = near->nearest;
        joints->changed = true;
    }
}

cq_status cq_joints_attach(const cq_outline *outline, cq_joints *joints, cq_error *error) {
    CQ_SCRATCH(scratch);
    double *leeways;
    CQ_ALLOCATE(&scratch, leeways, joints->node_count, error);
    const double slack = fmax(outline->shape.resolution, cq_outline_slack(outline, outline));
    for (size_t end = 0; end < 2 * outline->side_count; end++) {
        const cq_side *side = &outline->sides[end / 2];
        double *leeway = &leeways[side->nodes[end % 2]];
        *leeway = fmin(*leeway > 0 ? *leeway : slack, MOST_MOVE * side->length);
    }
    for (size_t own = 0; own < joints->node_count; own++) {
        if (leeways[own] > 0) {
            search near = {outline, joints, leeways, own, .reach = leeways[own]};
            visit_near(&near, cq_outline_trunk(outline), weld_to_ends);
        }
    }
    for (size_t own = 0; own < joints->node_count; own++) {
        if (leeways[own] > 0 && cq_sets_find(joints->welded, own) == own) {
            attach_to_side(&(search){outline, joints, leeways, own, .reach = leeways[own]});
        }
    }
    return CQWAVE_OK;
}

/* A dip is a run of pieces that stay low between them. One that takes in an end of the side has its
 * node already. */
static void ground_dips(const cq_outline *outline, const cq_side *side, double slack,
                        cq_joints *joints) {
    const double far = 1e9; /* the point nearest to one so far below is the lowest */
    const size_t last = side->first + side->count - 1;
    bool has_node = cimag(outline->pieces[side->first].start) <= slack;
    cq_complex lowest = cq_complex_of(0, INFINITY);
    cq_joint joint = {0};
    for (size_t i = side->first; i <= last; i++) {
        const cq_piece *piece = &outline->pieces[i];
        const double t = cq_piece_nearest(piece, piece->start - I * far * piece->length);
        if (cimag(cq_piece_point(piece, t)) < cimag(lowest)) {
            lowest = cq_piece_point(piece, t);
            joint = (cq_joint){i, t, joints->node_count};
        }
        if (cimag(piece->end) <= slack) {
            continue;
        }
        if (!has_node && cimag(lowest) <= slack) {
            joints->points[joints->node_count++] = creal(lowest);
            joints->items[joints->count++] = joint;
            joints->changed = true;
        }
        has_node = false;
        lowest = cq_complex_of(0, INFINITY);
    }
}

void cq_joints_ground(const cq_outline *outline, double slack, cq_joints *joints) {
    for (size_t i = 0; i < joints->node_count; i++) {
        if (cimag(joints->points[i]) <= slack && cimag(joints->points[i]) != 0) {
            joints->points[i] = creal(joints->points[i]);
            joints->changed = true;
        }
    }
    for (size_t i = 0; i < outline->side_count; i++) {
        ground_dips(outline, &outline->sides[i], slack, joints);
    }
}
