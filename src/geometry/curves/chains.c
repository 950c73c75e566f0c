/* From a sketch to an outline: chains of sides in a fixed order, their corners, the boxes and
 * the orientation. */
#include "geometry/curves/sketch.h"
#include "geometry/indices.h"

/* A corner's angle is measured over this part of the shorter side: too little to bend, and enough
 * to stand clear of rounding. */
static const double CORNER_REACH = 1e-4;

/* At an arc length along a side; the normal is the unit vector to its right. */
static cq_complex point_and_normal(const cq_outline *outline, const cq_side *side, double position,
                                   cq_complex *normal) {
    const size_t index = cq_outline_piece_at(outline, side, position);
    const cq_piece *piece = &outline->pieces[index];
    const double t = cq_piece_parameter_at(piece, position - outline->places[index].position);
    const cq_complex tangent = cq_piece_secant(piece, t, t);
    *normal = -I * tangent / cabs(tangent);
    return cq_piece_point(piece, t);
}

/* Evenly by arc length. */
static void sample(const cq_shape *shape, size_t count, bool staggered, cq_boundary_node *nodes) {
    const cq_outline *outline = cq_outline_of(shape);
    const double spacing = shape->measure / (double)count;
    const cq_side *side = outline->sides;
    double passed = 0;
    for (size_t i = 0; i < count; i++) {
        const double position = ((double)i + (staggered ? 0.75 : 0.25)) * spacing;
        while (position > passed + side->length &&
               side < outline->sides + outline->side_count - 1) {
            passed += side++->length;
        }
        cq_complex normal;
        const cq_complex point = point_and_normal(outline, side, position - passed, &normal);
        nodes[i] = (cq_boundary_node){cq_plane_vec(point), cq_plane_vec(normal), spacing};
    }
}

static const cq_shape_operations OPERATIONS = {
    .signed_distance = cq_outline_signed_distance, .meets = cq_outline_meets, .sample = sample};

/* An end is 2 * side + (0 for its start, 1 for its end). */
typedef struct node {
    size_t degree;
    size_t ends[2];
    cq_complex point;
} node;

typedef struct chainer {
    const cq_sketch *sketch;
    node *nodes;
    bool *taken;
    cq_outline *outline;
} chainer;

static const node *node_at(const chainer *chains, size_t end) {
    return &chains->nodes[chains->sketch->sides[end / 2].nodes[end % 2]];
}

/* The other end at the same node, or the same end at a tip or a junction. */
static size_t facing(const chainer *chains, size_t end) {
    const node *at = node_at(chains, end);
    return at->degree == 2 ? at->ends[at->ends[0] == end] : end;
}

/* Appends a side to the outline, running away from the given end. */
static void append(chainer *chains, size_t end, bool continues) {
    const cq_sketch *sketch = chains->sketch;
    cq_outline *outline = chains->outline;
    const cq_side *source = &sketch->sides[end / 2];
    const size_t reversed = end % 2;
    cq_side side = *source;
    side.first = outline->piece_count;
    side.nodes[0] = source->nodes[reversed];
    side.nodes[1] = source->nodes[!reversed];
    side.continues = continues;
    for (size_t i = 0; i < side.count; i++) {
        const cq_piece *sketched =
            &sketch->pieces[source->first + (reversed ? side.count - 1 - i : i)];
        cq_piece piece = reversed ? cq_piece_part(sketched, 1, 0) : *sketched;
        piece.bulge = fmax(piece.bulge, 0);
        piece.start = i ? outline->pieces[outline->piece_count - 1].end
                        : sketch->origin + node_at(chains, end)->point;
        piece.end =
            sketch->origin + (i + 1 < side.count ? (reversed ? sketched->start : sketched->end)
                                                 : node_at(chains, end ^ 1)->point);
        outline->places[outline->piece_count] = (cq_piece_place){outline->side_count, side.length};
        outline->pieces[outline->piece_count++] = piece;
        side.length += piece.length;
    }
    outline->shape.measure += side.length;
    outline->sides[outline->side_count++] = side;
    chains->taken[end / 2] = true;
}

/* By secants, since a curve's tangent may not exist at a corner. */
static double turn_between(const cq_outline *outline, const cq_side *before, const cq_side *after) {
    const cq_complex corner = cq_outline_point(outline, after, 0);
    const double shorter = fmin(before->length, after->length);
    const bool straight = before->count == 1 && after->count == 1 &&
                          outline->pieces[before->first].degree == 1 &&
                          outline->pieces[after->first].degree == 1;
    const double reach = straight ? shorter : CORNER_REACH * shorter;
    return fabs(cq_plane_angle(corner - cq_outline_point(outline, before, before->length - reach),
                               cq_outline_point(outline, after, reach) - corner));
}

static void append_chain(chainer *chains, size_t seed) {
    const size_t forward = 2 * seed + (cq_plane_rank(node_at(chains, 2 * seed)->point) >
                                       cq_plane_rank(node_at(chains, 2 * seed + 1)->point));
    size_t head = forward;
    bool loop = false;
    while (!loop && facing(chains, head) != head) {
        head = facing(chains, head) ^ 1;
        loop = head == forward;
    }
    cq_outline *outline = chains->outline;
    cq_side *first = outline->sides + outline->side_count;
    for (size_t end = head; !chains->taken[end / 2]; end = facing(chains, end ^ 1)) {
        append(chains, end, end != head);
    }
    cq_side *last = outline->sides + outline->side_count - 1;
    first->turn[0] = last->turn[1] = loop ? turn_between(outline, last, first) : M_PI;
    for (cq_side *side = first; side < last; side++) {
        side[0].turn[1] = side[1].turn[0] = turn_between(outline, side, side + 1);
    }
}

static cq_status chain_sides(const cq_sketch *sketch, cq_outline *outline, cq_error *error) {
    CQ_SCRATCH(scratch);
    chainer chains = {.sketch = sketch, .outline = outline};
    size_t node_count = 0;
    for (size_t end = 0; end < 2 * sketch->side_count; end++) {
        node_count = cq_max(node_count, sketch->sides[end / 2].nodes[end % 2] + 1);
    }
    cq_ranked *ranked;
    CQ_ALLOCATE(&scratch, chains.nodes, node_count, error);
    CQ_ALLOCATE(&scratch, chains.taken, sketch->side_count, error);
    CQ_ALLOCATE(&scratch, ranked, sketch->side_count, error);
    for (size_t end = 0; end < 2 * sketch->side_count; end++) {
        const cq_side *side = &sketch->sides[end / 2];
        const cq_piece *pieces = sketch->pieces + side->first;
        node *at = &chains.nodes[side->nodes[end % 2]];
        at->ends[at->degree++ % 2] = end;
        at->point = end % 2 ? pieces[side->count - 1].end : pieces[0].start;
    }
    for (const node *at = chains.nodes; at < chains.nodes + node_count; at++) {
        if (at->degree == 1) {
            cq_openings_add(&outline->shape.holes,
                            (cq_opening){cq_plane_vec(sketch->origin + at->point), 0});
        }
    }
    for (size_t i = 0; i < sketch->side_count; i++) {
        const cq_side *side = &sketch->sides[i];
        cq_complex moment = 0;
        double length = 0;
        for (size_t j = side->first; j < side->first + side->count; j++) {
            moment += sketch->pieces[j].length * cq_piece_point(&sketch->pieces[j], 0.5);
            length += sketch->pieces[j].length;
        }
        ranked[i] = (cq_ranked){cq_plane_rank(moment / length), i};
    }
    cq_ranked_sort(ranked, sketch->side_count);
    for (size_t i = 0; i < sketch->side_count; i++) {
        if (!chains.taken[ranked[i].index]) {
            append_chain(&chains, ranked[i].index);
        }
    }
    return CQWAVE_OK;
}

static cq_box piece_box(const cq_piece *piece) {
    cq_box box = cq_box_include(cq_box_empty(), cq_plane_vec(piece->start));
    box = cq_box_include(box, cq_plane_vec(piece->end));
    const double far = 1e9; /* the point nearest to one so far away is the outermost */
    cq_complex direction = far * piece->length;
    for (int quarter = 0; piece->degree > 1 && quarter < 4; quarter++, direction *= I) {
        const double outermost = cq_piece_nearest(piece, piece->start + direction);
        box = cq_box_include(box, cq_plane_vec(cq_piece_point(piece, outermost)));
    }
    return box;
}

static cq_box fill_boxes(cq_outline *outline, cq_branch branch) {
    cq_box box;
    if (branch.count == 1) {
        const cq_piece *piece = &outline->pieces[cq_branch_piece(outline, branch)];
        box = piece_box(piece);
        outline->shape.bounds =
            cq_box_include(cq_box_include(outline->shape.bounds, box.low), box.high);
        const cq_vec margin = {piece->bulge, piece->bulge, 0};
        box = (cq_box){cq_subtract(box.low, margin), cq_add(box.high, margin)};
    } else {
        box = fill_boxes(outline, cq_branch_half(branch, 0));
        const cq_box second = fill_boxes(outline, cq_branch_half(branch, 1));
        box = cq_box_include(cq_box_include(box, second.low), second.high);
    }
    return outline->boxes[branch.box] = box;
}

cq_status cq_sketch_arrange(cq_pool *pool, const cq_sketch *sketch, cq_outline **outline,
                            cq_error *error) {
    cq_outline *made;
    CQ_ALLOCATE(pool, made, 1, error);
    CQ_ALLOCATE(pool, made->sides, sketch->side_count, error);
    CQ_ALLOCATE(pool, made->pieces, sketch->piece_count, error);
    CQ_ALLOCATE(pool, made->places, sketch->piece_count, error);
    CQ_ALLOCATE(pool, made->boxes, 2 * sketch->piece_count, error);
    made->shape = (cq_shape){.operations = &OPERATIONS,
                             .dimension = 2,
                             .meshed = sketch->meshed,
                             .bounds = cq_box_empty(),
                             .tags = sketch->tags,
                             .resolution = sketch->resolution};
    CQ_TRY(chain_sides(sketch, made, error));
    CQ_TRY(cq_outline_order(pool, made, error));
    fill_boxes(made, cq_outline_trunk(made));
    made->rounding = DBL_EPSILON * cq_box_reach(made->shape.bounds);
    *outline = made;
    return CQWAVE_OK;
}

/* A wall with screens on its inner side still counts as closed. */
static void place_screens(cq_outline *outline) {
    outline->shape.closed = true;
    for (cq_side *side = outline->sides; side < outline->sides + outline->side_count; side++) {
        side->marks.within =
            !side->marks.encloses &&
            cq_outline_holds(outline, cq_outline_point(outline, side, side->length / 2));
        outline->shape.closed &= side->marks.encloses || side->marks.within;
    }
}

/* A chain has the solid on one hand all along, so a look beside its longest side settles it. A
 * screen faces to the right of its chain. */
static void orient_chain(const cq_outline *outline, cq_side *first, cq_side *end) {
    const cq_side *longest = first;
    for (const cq_side *side = first; side < end; side++) {
        longest = side->length > longest->length ? side : longest;
    }
    cq_complex normal;
    const cq_complex middle = point_and_normal(outline, longest, longest->length / 2, &normal);
    const bool inwards =
        cq_outline_holds(outline, middle + cq_outline_slack(outline, outline) / 2 * normal);
    for (cq_side *side = first; side < end; side++) {
        side->marks.reversed = side->marks.encloses && inwards;
    }
}

cq_status cq_sketch_finish(cq_pool *pool, const cq_sketch *sketch, const char *noun,
                           cq_outline **outline, size_t *culprit, cq_error *error) {
    CQ_TRY(cq_sketch_arrange(pool, sketch, outline, error));
    cq_outline *made = *outline;
    const double size = cq_box_diagonal(made->shape.bounds);
    if (!(size > 1e-100 && size < 1e100 && isfinite(made->shape.measure))) {
        return CQ_BAD_INPUT(
            error, "the %s is %.3g across; its size must lie between 1e-100 and 1e100", noun, size);
    }
    if (size < 1e5 * made->rounding) {
        return CQ_BAD_INPUT(error,
                            "the %s is only %.3g across at %.3g from the origin, so rounding "
                            "hides its form; move the origin nearer",
                            noun, size, made->rounding / DBL_EPSILON);
    }
    cq_vec where;
    size_t label;
    if (cq_outline_crosses_itself(made, &where, &label)) {
        if (culprit) {
            *culprit = label;
        }
        return CQ_BAD_INPUT(error, "the %s crosses or touches itself at %s", noun,
                            cq_point_describe(&made->shape, where).text);
    }
    place_screens(made);
    for (size_t first = 0, end = 1; end <= made->side_count; end++) {
        if (end == made->side_count || !made->sides[end].continues) {
            orient_chain(made, made->sides + first, made->sides + end);
            first = end;
        }
    }
    return CQWAVE_OK;
}
