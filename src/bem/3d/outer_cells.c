#include "bem/3d/outer_cells.h"

#include "bem/3d/lanes.h"

enum { ORDER = 6, MOST_HALVINGS = 40 };

/* For the last two Legendre terms on a cell, relative to the pair's entries. The Gauss rule's error
 * is about a twentieth of them at a singularity, and far less elsewhere. */
static const double TOLERANCE = 5e-4;

/* A cell that is narrower than this share of the gap needs only three nodes across. */
static const double NARROW = 0.31;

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
    cq_point_moments_of(outer->view, outer->source, cq_outer_in_source(outer, at),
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

static cq_trapezoid half_of(const cq_trapezoid *whole, int direction, int side) {
    cq_trapezoid half = *whole;
    for (int k = 0; k < 2; k++) {
        if (direction == 0) {
            half.corners[1 - side][k] =
                cq_point_between(whole->corners[0][k], whole->corners[1][k], 0.5);
        } else {
            half.corners[k][1 - side] =
                cq_point_between(whole->corners[k][0], whole->corners[k][1], 0.5);
        }
        half.measures[k] = direction == 0 && k != side
                               ? (whole->measures[0] + whole->measures[1]) / 4
                               : whole->measures[k] / 2;
    }
    return half;
}

static const tailed_rule *rule_across(const cq_outer *outer, const cq_trapezoid *part) {
    const double width = fmax(part->corners[0][1].y - part->corners[0][0].y,
                              part->corners[1][1].y - part->corners[1][0].y);
    return width == 0                                 ? &ONE_NODE
           : width < NARROW * outer->sum->range.start ? &THREE_NODES
                                                      : &FULL_RULE;
}

static void add_cell(const cq_outer *outer, const cq_trapezoid *part, int depth) {
    const tailed_rule *rules[2] = {&FULL_RULE, rule_across(outer, part)};
    cq_point_moments sums[3] = {0};
    cell_statics statics;
    for (int i = 0; i < ORDER; i++) {
        const double u = rules[0]->nodes[i];
        const double measure = (1 - u) * part->measures[0] + u * part->measures[1];
        const cq_vec low = cq_point_between(part->corners[0][0], part->corners[1][0], u);
        const cq_vec high = cq_point_between(part->corners[0][1], part->corners[1][1], u);
        for (int j = 0; j < rules[1]->count; j++) {
            add_point(outer, cq_point_between(low, high, rules[1]->nodes[j]),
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
            const cq_trapezoid half = half_of(part, across > along, side);
            add_cell(outer, &half, depth + 1);
        }
        return;
    }
    for (int a = 0; a < 3; a++) {
        add_scaled(&outer->sum->corners[a], 1, &sums[a]);
    }
}

void cq_outer_add_cell(const cq_outer *outer, const cq_trapezoid *cell) {
    add_cell(outer, cell, 0);
}

void cq_outer_add_point(const cq_outer *outer, cq_vec at, double weight) {
    double statics[CQ_KERNEL_KINDS];
    add_point(outer, at, weight, outer->sum->corners, statics);
}
