#include "bem/3d/lanes.h"
#include "bem/3d/moments.h"

typedef double power_sums[3][CQ_POWERS];

typedef struct node_powers {
    double t, inverse_radius;
    double of[CQ_POWERS];
} node_powers;

static inline node_powers powers_at(double radius, double start, double inverse_span) {
    node_powers powers = {(radius - start) * inverse_span, 1 / radius, {1}};
    powers.of[1] = powers.t;
    for (int m = 2; m < CQ_POWERS; m++) {
        powers.of[m] = powers.of[m / 2] * powers.of[m - m / 2];
    }
    return powers;
}

static inline void add_node(power_sums sums, const double weights[3][CQ_VIEW_CAPACITY], size_t q,
                            double factor, const node_powers *powers) {
    for (int b = 0; b < 3; b++) {
        const double weight = factor * weights[b][q];
        for (int m = 0; m < CQ_POWERS; m++) {
            sums[b][m] += weight * powers->of[m];
        }
    }
}

/* In the terms of view.h, G is the integral of t^m for the value, and t^m / r for the slopes. */
static void sum_rim(const cq_view_nodes *rim, const cq_frame *source, double height, cq_vec normal,
                    cq_distance_range range, bool slopes, cq_point_moments *restrict moments) {
    cq_point_moments sums = {{{{0}}}};
    for (size_t q = 0; q < rim->count; q++) {
        const node_powers powers = powers_at(rim->radii[q], range.start, 1 / range.span);
        add_node(sums.of[CQ_OF_VALUE], rim->weights, q, powers.t, &powers);
        if (slopes) {
            add_node(sums.of[CQ_OF_SOURCE_SLOPE], rim->weights, q, -height * powers.inverse_radius,
                     &powers);
            add_node(sums.of[CQ_OF_TEST_SLOPE], rim->leans, q, powers.inverse_radius, &powers);
        }
    }
    for (int m = 0; m < CQ_POWERS; m++) {
        double window = 0;
        for (int b = 0; b < 3; b++) {
            sums.of[CQ_OF_VALUE][b][m] *= range.span / (m + 1);
            window += sums.of[CQ_OF_VALUE][b][m];
        }
        for (int b = 0; b < 3 && slopes; b++) {
            sums.of[CQ_OF_TEST_SLOPE][b][m] += cq_dot(normal, source->gradients[b]) * window;
        }
    }
    *moments = sums;
}

static void add_strips(const cq_view_nodes *strips, double height, cq_distance_range range,
                       bool slopes, cq_point_moments *restrict moments) {
    for (size_t q = 0; q < strips->count; q++) {
        const node_powers powers = powers_at(strips->radii[q], range.start, 1 / range.span);
        const double inverse = powers.inverse_radius;
        add_node(moments->of[CQ_OF_VALUE], strips->weights, q, inverse, &powers);
        if (slopes) {
            node_powers rates = {.of = {-inverse}}; /* r times the slope of t^m / r */
            for (int m = 1; m < CQ_POWERS; m++) {
                rates.of[m] = m * (1 / range.span) * powers.of[m - 1] - inverse * powers.of[m];
            }
            add_node(moments->of[CQ_OF_SOURCE_SLOPE], strips->weights, q,
                     -height * inverse * inverse, &rates);
            add_node(moments->of[CQ_OF_TEST_SLOPE], strips->leans, q, inverse * inverse, &rates);
        }
    }
}

CQ_VECTORISED static void sum_view(const cq_view *view, const cq_frame *source, double height,
                                   cq_vec normal, cq_distance_range range, bool slopes,
                                   cq_point_moments *moments) {
    sum_rim(&view->rim, source, height, normal, range, slopes, moments);
    add_strips(&view->strips, height, range, slopes, moments);
}

void cq_point_moments_of(cq_view *view, const cq_frame *source, cq_vec point, cq_vec normal,
                         cq_distance_range range, bool slopes, cq_point_moments *moments) {
    cq_view_place(view, source, point, normal);
    sum_view(view, source, point.z, normal, range, slopes, moments);
}
