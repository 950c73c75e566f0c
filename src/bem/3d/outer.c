#include "bem/3d/outer.h"

#include "bem/3d/lanes.h"
#include "bem/3d/rules.h"

enum { ORDER = 6, CUTS = 4, MOST_CORNERS = 3 + 2 * CUTS, MOST_HALVINGS = 24 };

/* For the last two Legendre terms on a cell, relative to the pair's entries. The Gauss rule's error
 * is about a twentieth of them at a singularity, and far less elsewhere. */
static const double TOLERANCE = 5e-4;

/* Gaps in lengths of the test triangle: one fixed rule is enough from the first on, and within the
 * second the source's edges leave steps that halving could miss. Neither is a round number, so that
 * rounding does not choose on a regular mesh. */
static const double GAP_FOR_ONE_RULE = 0.73;
static const double GAP_FOR_CUTS = 0.047;

/* A cell that is narrower than this share of the gap needs only three nodes across. */
static const double NARROW = 0.31;

/* A cut that takes off less than this share of an edge only comes from rounding. */
static const double LEAST_CUT = 1e-9;

/* Gauss-Legendre on [0, 1], and the weights that give the last two Legendre terms. */
typedef struct tailed_rule {
    int count;
    double nodes[ORDER], weights[ORDER], tails[2][ORDER];
} tailed_rule;

static const tailed_rule ONE_NODE = {1, {0.5}, {1}, {{0}}};
static const tailed_rule THREE_NODES = {
    3, {0.1127016653792583, 0.5, 0.8872983346207417}, {5.0 / 18, 8.0 / 18, 5.0 / 18}, {{0}}};
static const tailed_rule FULL_RULE = {
    ORDER,
    {0.033765242898423975, 0.16939530676686776, 0.3806904069584015, 0.6193095930415985,
     0.8306046932331322, 0.966234757101576},
    {0.08566224618958487, 0.18038078652406947, 0.23395696728634569, 0.23395696728634569,
     0.18038078652406947, 0.08566224618958487},
    {{0.3253490729764033, -0.6952259288768113, 0.3698768559004067, 0.3698768559004067,
      -0.6952259288768113, 0.3253490729764033},
     {-0.1938395649763966, 0.5841366366832275, -0.8611509641779078, 0.8611509641779078,
      -0.5841366366832275, 0.1938395649763966}}};

/* A trapezoid with two sides along y, or a segment, in the test triangle's axes. */
typedef struct cell {
    cq_vec corners[2][2]; /* [along][across] */
    double measures[2];   /* per unit of both parameters, at either end */
} cell;

typedef struct polygon {
    int count;
    cq_vec corners[MOST_CORNERS];
} polygon;

static cq_vec between(cq_vec from, cq_vec to, double share) {
    return cq_add(from, cq_scale(share, cq_subtract(to, from)));
}

static cq_vec seen_by_source(const cq_outer *outer, cq_vec at) {
    return cq_frame_point(outer->source,
                          cq_add(outer->test->origin, cq_frame_in_space(outer->test, at)));
}

static inline void add_scaled(cq_point_moments *restrict sum, double factor,
                              const cq_point_moments *restrict part) {
    for (int kind = 0; kind < CQ_KERNEL_KINDS; kind++) {
        for (int b = 0; b < 3; b++) {
            for (int m = 0; m < CQ_POWERS; m++) {
                sum->of[kind][b][m] += factor * part->of[kind][b][m];
            }
        }
    }
}

/* Also gives the static layers of a constant there, by which the rule is judged. */
CQ_VECTORISED static void add_point(const cq_outer *outer, cq_vec at, double weight,
                                    cq_point_moments sums[3], double statics[CQ_KERNEL_KINDS]) {
    cq_point_moments moments;
    cq_point_moments_of(outer->view, outer->source, seen_by_source(outer, at),
                        cq_frame_direction(outer->source, outer->test->axes[2]), outer->sum->range,
                        outer->slopes, &moments);
    for (int a = 0; a < 3; a++) {
        add_scaled(&sums[a], weight * cq_frame_shape(outer->test, a, at.x, at.y), &moments);
    }
    for (int kind = 0; kind < CQ_KERNEL_KINDS; kind++) {
        statics[kind] = moments.of[kind][0][0] + moments.of[kind][1][0] + moments.of[kind][2][0];
    }
}

typedef struct cell_statics {
    double at[ORDER][ORDER][CQ_KERNEL_KINDS]; /* times the measure */
} cell_statics;

/* What the rule along one direction leaves unresolved, relative to the pair's entries. */
static double roughness(const cq_outer *outer, const cell_statics *statics,
                        const tailed_rule *rules[2], int direction) {
    const double areas[2] = {cq_frame_area(outer->test), cq_frame_area(outer->source)};
    const cq_distance_range range = outer->sum->range;
    const tailed_rule *own = rules[direction];
    const tailed_rule *other = rules[1 - direction];
    double worst = 0;
    for (int kind = 0; kind < CQ_KERNEL_KINDS; kind++) {
        double sum = 0;
        for (int j = 0; j < other->count; j++) {
            double terms[2] = {0};
            for (int i = 0; i < own->count; i++) {
                const double value = direction ? statics->at[j][i][kind] : statics->at[i][j][kind];
                terms[0] += own->tails[0][i] * value;
                terms[1] += own->tails[1][i] * value;
            }
            sum += other->weights[j] * (fabs(terms[0]) + fabs(terms[1]));
        }
        const double entry = kind == CQ_OF_VALUE
                                 ? areas[0] * areas[1] / (range.start + range.span / 4)
                                 : fmin(areas[0], areas[1]);
        worst = fmax(worst, sum / entry);
    }
    return worst;
}

static cell half_of(const cell *whole, int direction, int side) {
    cell half = *whole;
    for (int k = 0; k < 2; k++) {
        if (direction == 0) {
            half.corners[1 - side][k] = between(whole->corners[0][k], whole->corners[1][k], 0.5);
        } else {
            half.corners[k][1 - side] = between(whole->corners[k][0], whole->corners[k][1], 0.5);
        }
        half.measures[k] = direction == 0 && k != side
                               ? (whole->measures[0] + whole->measures[1]) / 4
                               : whole->measures[k] / 2;
    }
    return half;
}

static const tailed_rule *rule_across(const cq_outer *outer, const cell *part) {
    const double width = fmax(part->corners[0][1].y - part->corners[0][0].y,
                              part->corners[1][1].y - part->corners[1][0].y);
    return width == 0                                 ? &ONE_NODE
           : width < NARROW * outer->sum->range.start ? &THREE_NODES
                                                      : &FULL_RULE;
}

static void add_cell(const cq_outer *outer, const cell *part, int depth) {
    const tailed_rule *rules[2] = {&FULL_RULE, rule_across(outer, part)};
    cq_point_moments sums[3] = {0};
    cell_statics statics;
    for (int i = 0; i < ORDER; i++) {
        const double u = rules[0]->nodes[i];
        const double measure = (1 - u) * part->measures[0] + u * part->measures[1];
        const cq_vec low = between(part->corners[0][0], part->corners[1][0], u);
        const cq_vec high = between(part->corners[0][1], part->corners[1][1], u);
        for (int j = 0; j < rules[1]->count; j++) {
            add_point(outer, between(low, high, rules[1]->nodes[j]),
                      measure * rules[0]->weights[i] * rules[1]->weights[j], sums,
                      statics.at[i][j]);
            for (int kind = 0; kind < CQ_KERNEL_KINDS; kind++) {
                statics.at[i][j][kind] *= measure;
            }
        }
    }
    const double along = roughness(outer, &statics, rules, 0);
    const double across = roughness(outer, &statics, rules, 1);
    if (along + across > TOLERANCE && depth < MOST_HALVINGS) {
        for (int side = 0; side < 2; side++) {
            const cell half = half_of(part, across > along, side);
            add_cell(outer, &half, depth + 1);
        }
        return;
    }
    for (int a = 0; a < 3; a++) {
        add_scaled(&outer->sum->corners[a], 1, &sums[a]);
    }
}

/* The cuts are the planes that stand on the source's edges, and its own. */
static double side_of_cut(const cq_outer *outer, int cut, cq_vec at) {
    const cq_vec seen = seen_by_source(outer, at);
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
        add_cell(outer, &(cell){{{from, from}, {to, to}}, {measure, measure}}, 0);
        return;
    }
    const double sides[2] = {side_of_cut(outer, cut, from), side_of_cut(outer, cut, to)};
    if (is_cut(fmin(sides[0], sides[1]), fmax(sides[0], sides[1]))) {
        const double share = sides[0] / (sides[0] - sides[1]);
        const cq_vec middle = between(from, to, share);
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
static cell slice_of(const polygon *shape, const double ends[2]) {
    cell slice = {.measures = {0}};
    for (int k = 0; k < shape->count; k++) {
        const cq_vec from = shape->corners[k];
        const cq_vec to = shape->corners[(k + 1) % shape->count];
        if (fmin(from.x, to.x) <= ends[0] && fmax(from.x, to.x) >= ends[1]) {
            for (int end = 0; end < 2; end++) {
                slice.corners[end][to.x < from.x] =
                    between(from, to, (ends[end] - from.x) / (to.x - from.x));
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
            const cell slice = slice_of(shape, ends);
            add_cell(outer, &slice, 0);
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
    if (!is_cut(least, most) || 2 * shape->count > MOST_CORNERS + 1) {
        add_polygon(outer, shape, cut + 1);
        return;
    }
    polygon parts[2] = {{0}, {0}};
    for (int k = 0; k < shape->count; k++) {
        const int next = (k + 1) % shape->count;
        polygon *own = &parts[sides[k] > 0];
        own->corners[own->count++] = shape->corners[k];
        if ((sides[k] > 0) != (sides[next] > 0)) {
            const cq_vec crossing = between(shape->corners[k], shape->corners[next],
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
        double statics[CQ_KERNEL_KINDS];
        add_point(outer, cq_triangle_point(&flat, rule->nodes[q].u, rule->nodes[q].v),
                  cq_frame_area(outer->test) * rule->nodes[q].weight, outer->sum->corners, statics);
    }
}
