#include "geometry/curves/outline.h"

#include "geometry/box_tree.h"

/* The chains' own order is along one direction, in which many small ones would make long strips. */
cq_status cq_outline_order(cq_pool *pool, cq_outline *outline, cq_error *error) {
    CQ_SCRATCH(scratch);
    size_t *firsts; /* the first piece of each chain, and one more */
    cq_box *starts;
    cq_box_tree tree;
    size_t count = 0;
    CQ_ALLOCATE(&scratch, firsts, outline->side_count + 1, error);
    CQ_ALLOCATE(&scratch, starts, outline->side_count, error);
    for (const cq_side *side = outline->sides; side < outline->sides + outline->side_count;
         side++) {
        if (!side->continues) {
            starts[count].low = starts[count].high =
                cq_plane_vec(outline->pieces[side->first].start);
            firsts[count++] = side->first;
        }
    }
    firsts[count] = outline->piece_count;
    CQ_TRY(cq_box_tree_create(&scratch, count, starts, NULL, &tree, error));
    CQ_ALLOCATE(pool, outline->order, outline->piece_count, error);
    size_t *next = outline->order;
    for (const cq_box_node *at = tree.nodes; at < tree.nodes + tree.node_count; at++) {
        for (size_t i = firsts[at->item]; !at->second_child && i < firsts[at->item + 1]; i++) {
            *next++ = i;
        }
    }
    return CQWAVE_OK;
}

size_t cq_outline_piece_at(const cq_outline *outline, const cq_side *side, double position) {
    size_t low = side->first;
    size_t high = side->first + side->count;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        *(outline->places[middle].position <= position ? &low : &high) = middle;
    }
    return low;
}

cq_complex cq_outline_point(const cq_outline *outline, const cq_side *side, double position) {
    const size_t index = cq_outline_piece_at(outline, side, position);
    const cq_piece *piece = &outline->pieces[index];
    if (position >= side->length) {
        return piece->end;
    }
    return cq_piece_point(piece,
                          cq_piece_parameter_at(piece, position - outline->places[index].position));
}

static double squared_distance_to_box(const cq_box *box, cq_complex z) {
    const double dx = cq_range_gap(creal(z), creal(z), box->low.x, box->high.x);
    const double dy = cq_range_gap(cimag(z), cimag(z), box->low.y, box->high.y);
    return dx * dx + dy * dy;
}

/* The distance to the branch, or `best` if that is less. */
static double search(const cq_outline *outline, cq_branch branch, cq_complex z, double best) {
    if (branch.count == 1) {
        const cq_piece *piece = &outline->pieces[cq_branch_piece(outline, branch)];
        if (cq_segment_distance(piece->start, piece->end, z) - piece->bulge >= best) {
            return best;
        }
        const cq_complex foot = cq_piece_offset(piece, cq_piece_nearest(piece, z));
        return fmin(best, cq_plane_norm(piece->start - z + foot));
    }
    const cq_branch halves[2] = {cq_branch_half(branch, 0), cq_branch_half(branch, 1)};
    const double squares[2] = {squared_distance_to_box(&outline->boxes[halves[0].box], z),
                               squared_distance_to_box(&outline->boxes[halves[1].box], z)};
    const int nearer = squares[1] < squares[0];
    for (int i = 0; i < 2; i++) {
        if (squares[nearer ^ i] < best * best) {
            best = search(outline, halves[nearer ^ i], z, best);
        }
    }
    return best;
}

/* Whether the ray from z in the direction of x crosses the piece an odd number of times: it does
 * so as often as it crosses the chord, unless z lies between the two. Ties are broken as if z lay
 * a little further in x and in y. */
static bool crosses_piece(const cq_piece *piece, cq_complex z) {
    const cq_complex chord = piece->end - piece->start;
    const double side = cq_plane_cross(chord, z - piece->start);
    const bool left =
        side != 0 ? side > 0 : (cimag(chord) != 0 ? cimag(chord) < 0 : creal(chord) > 0);
    const bool crosses = (cimag(piece->start) > cimag(z)) != (cimag(piece->end) > cimag(z)) &&
                         left == (cimag(chord) > 0);
    const double along = cq_segment_foot(piece->start, piece->end, z);
    if (along == 0 || along == 1 || fabs(side) >= piece->bulge * piece->length) {
        return crosses;
    }
    const double t = cq_piece_nearest(piece, z);
    const bool left_of_piece = cq_plane_cross(cq_piece_secant(piece, t, t),
                                              z - piece->start - cq_piece_offset(piece, t)) > 0;
    return crosses != (left != left_of_piece);
}

static bool crosses_branch(const cq_outline *outline, cq_branch branch, cq_complex z) {
    const cq_box *box = &outline->boxes[branch.box];
    if (cimag(z) < box->low.y || cimag(z) > box->high.y || creal(z) > box->high.x) {
        return false;
    }
    if (branch.count == 1) {
        const size_t piece = cq_branch_piece(outline, branch);
        return outline->sides[outline->places[piece].side].marks.encloses &&
               crosses_piece(&outline->pieces[piece], z);
    }
    return crosses_branch(outline, cq_branch_half(branch, 0), z) !=
           crosses_branch(outline, cq_branch_half(branch, 1), z);
}

bool cq_outline_holds(const cq_outline *outline, cq_complex z) {
    return creal(z) >= outline->boxes[0].low.x &&
           crosses_branch(outline, cq_outline_trunk(outline), z);
}

double cq_outline_signed_distance(const cq_shape *shape, cq_vec point) {
    const cq_outline *outline = cq_outline_of(shape);
    const cq_complex z = cq_plane_point(point);
    const double distance = search(outline, cq_outline_trunk(outline), z, INFINITY);
    return cq_outline_holds(outline, z) ? -distance : distance;
}
