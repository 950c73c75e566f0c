#include "bem/3d/outer.h"

#include "bem/3d/rules.h"

/* A cut adds one corner to a convex polygon, and whatever the rounding at most half as many again.
 */
enum { CUTS = 4, MOST_CORNERS = 13 };

/* Gaps in lengths of the test triangle: one fixed rule is enough from the first on, and within the
 * second the source's edges leave steps that halving could miss. Neither is a round number, so that
 * rounding does not choose on a regular mesh. */
static const double GAP_FOR_ONE_RULE = 0.73;
static const double GAP_FOR_CUTS = 0.047;

/* A cut that takes off less than this share of an edge only comes from rounding. */
static const double LEAST_CUT = 1e-9;

typedef struct polygon {
    int count;
    cq_vec corners[MOST_CORNERS];
} polygon;

/* The cuts are the planes that stand on the source's edges, and its own. */
static double side_of_cut(const cq_outer *outer, int cut, cq_vec at) {
    const cq_vec seen = cq_outer_in_source(outer, at);
    if (cut < 3) {
        return cq_frame_shape(outer->source, cut, seen.x, seen.y);
    }
    return fabs(seen.z) > LEAST_CUT * outer->test->length ? seen.z : 0;
}

static bool is_cut(double least, double most) {
    return fmin(-least, most) > LEAST_CUT * (most - least);
}

static void add_segment(const cq_outer *outer, cq_vec from, cq_vec to, double measure, int cut) {
    if (cut == CUTS) {
        cq_outer_add_cell(outer, &(cq_trapezoid){{{from, from}, {to, to}}, {measure, measure}});
        return;
    }
    const double sides[2] = {side_of_cut(outer, cut, from), side_of_cut(outer, cut, to)};
    if (is_cut(fmin(sides[0], sides[1]), fmax(sides[0], sides[1]))) {
        const double share = sides[0] / (sides[0] - sides[1]);
        const cq_vec middle = cq_point_between(from, to, share);
        add_segment(outer, from, middle, share * measure, cut + 1);
        add_segment(outer, middle, to, (1 - share) * measure, cut + 1);
    } else {
        add_segment(outer, from, to, measure, cut + 1);
    }
}

void cq_outer_add_edge(const cq_outer *outer, int corner) {
    const cq_vec *corners = outer->test->corners;
    add_segment(outer, corners[(corner + 1) % 3], corners[(corner + 2) % 3],
                2 * cq_frame_area(outer->test), 0);
}

/* The part of a convex, anticlockwise polygon between two values of x with no corner between. */
static cq_trapezoid slice_of(const polygon *shape, const double ends[2]) {
    cq_trapezoid slice = {.measures = {0}};
    for (int k = 0; k < shape->count; k++) {
        const cq_vec from = shape->corners[k];
        const cq_vec to = shape->corners[(k + 1) % shape->count];
        if (fmin(from.x, to.x) <= ends[0] && fmax(from.x, to.x) >= ends[1]) {
            for (int end = 0; end < 2; end++) {
                slice.corners[end][to.x < from.x] =
                    cq_point_between(from, to, (ends[end] - from.x) / (to.x - from.x));
            }
        }
    }
    for (int end = 0; end < 2; end++) {
        slice.measures[end] =
            (ends[1] - ends[0]) * (slice.corners[end][1].y - slice.corners[end][0].y);
    }
    return slice;
}

/* Slices stand across the longest edge, so that those of a sliver can be halved along it. */
static void add_slices(const cq_outer *outer, const polygon *shape) {
    double ends[2] = {-INFINITY, -INFINITY};
    while (ends[1] < INFINITY) {
        ends[0] = ends[1];
        ends[1] = INFINITY;
        for (int k = 0; k < shape->count; k++) {
            ends[1] = shape->corners[k].x > ends[0] ? fmin(ends[1], shape->corners[k].x) : ends[1];
        }
        if (isfinite(ends[1] - ends[0]) && ends[1] - ends[0] > LEAST_CUT * outer->test->length) {
            const cq_trapezoid slice = slice_of(shape, ends);
            cq_outer_add_cell(outer, &slice);
        }
    }
}

static void add_polygon(const cq_outer *outer, const polygon *shape, int cut) {
    if (cut == CUTS) {
        add_slices(outer, shape);
        return;
    }
    double sides[MOST_CORNERS];
    double least = INFINITY;
    double most = -INFINITY;
    for (int k = 0; k < shape->count; k++) {
        sides[k] = side_of_cut(outer, cut, shape->corners[k]);
        least = fmin(least, sides[k]);
        most = fmax(most, sides[k]);
    }
    if (!is_cut(least, most)) {
        add_polygon(outer, shape, cut + 1);
        return;
    }
    polygon parts[2] = {{0}, {0}};
    for (int k = 0; k < shape->count; k++) {
        const int next = (k + 1) % shape->count;
        polygon *own = &parts[sides[k] > 0];
        own->corners[own->count++] = shape->corners[k];
        if ((sides[k] > 0) != (sides[next] > 0)) {
            const cq_vec crossing = cq_point_between(shape->corners[k], shape->corners[next],
                                                     sides[k] / (sides[k] - sides[next]));
            parts[0].corners[parts[0].count++] = crossing;
            parts[1].corners[parts[1].count++] = crossing;
        }
    }
    add_polygon(outer, &parts[0], cut + 1);
    add_polygon(outer, &parts[1], cut + 1);
}

void cq_outer_add_triangle(const cq_outer *outer) {
    const cq_vec *corners = outer->test->corners;
    const double gap = outer->sum->range.start / outer->test->length;
    if (gap < GAP_FOR_ONE_RULE) {
        add_polygon(outer, &(polygon){3, {corners[0], corners[1], corners[2]}},
                    gap < GAP_FOR_CUTS ? 0 : CUTS);
        return;
    }
    const cq_triangle flat = {{corners[0], corners[1], corners[2]}};
    const cq_triangle_rule *rule = &cq_triangle_degree6;
    for (size_t q = 0; q < rule->count; q++) {
        cq_outer_add_point(outer, cq_triangle_point(&flat, rule->nodes[q].u, rule->nodes[q].v),
                           cq_frame_area(outer->test) * rule->nodes[q].weight);
    }
}
