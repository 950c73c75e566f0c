#include "bem/3d/lanes.h"
#include "bem/3d/moments.h"

typedef double lanes[CQ_VECTOR_LANES];

/* What a node's weight is multiplied by, beside t^m. */
typedef enum factor { BY_T, BY_INVERSE, BY_INVERSE_SQUARE, BY_INVERSE_CUBE } factor;

/* The sums of weight times factor times t^m, for one shape function. */
static inline void sum_powers(const cq_view_nodes *nodes, const double *weights, factor by,
                              cq_distance_range range, double sums[CQ_POWERS]) {
    const double scale = 1 / range.span;
    _Alignas(sizeof(lanes)) lanes parts[CQ_POWERS];
    CQ_EACH_LANE(l) {
        CQ_UNROLLED
        for (int m = 0; m < CQ_POWERS; m++) {
            parts[m][l] = 0;
        }
    }
    for (size_t first = 0; first < nodes->count; first += CQ_VECTOR_LANES) {
        CQ_EACH_LANE(l) {
            const double r = nodes->radii[first + l];
            const double t = (r - range.start) * scale;
            const double factors[] = {t, 1 / r, 1 / (r * r), 1 / (r * r * r)};
            double term = weights[first + l] * factors[by];
            CQ_UNROLLED
            for (int m = 0; m < CQ_POWERS; m++) {
                parts[m][l] += term;
                term *= t;
            }
        }
    }
    for (int m = 0; m < CQ_POWERS; m++) {
        sums[m] = cq_sum_lanes(parts[m]);
    }
}

/* In the terms of view.h, G is the integral of t^m for the value, and t^m / r for the slopes. */
static void sum_rim(const cq_view_nodes *rim, const cq_frame *source, double height, cq_vec normal,
                    cq_distance_range range, bool slopes, cq_point_moments *restrict moments) {
    double window[CQ_POWERS] = {0};
    for (int b = 0; b < 3; b++) {
        double *values = moments->of[CQ_OF_VALUE][b];
        sum_powers(rim, rim->weights[b], BY_T, range, values);
        for (int m = 0; m < CQ_POWERS; m++) {
            values[m] *= range.span * (1.0 / (m + 1));
            window[m] += values[m];
        }
    }
    for (int b = 0; b < 3 && slopes; b++) {
        double *of_source = moments->of[CQ_OF_SOURCE_SLOPE][b];
        double *of_test = moments->of[CQ_OF_TEST_SLOPE][b];
        sum_powers(rim, rim->weights[b], BY_INVERSE, range, of_source);
        sum_powers(rim, rim->leans[b], BY_INVERSE, range, of_test);
        for (int m = 0; m < CQ_POWERS; m++) {
            of_source[m] *= -height;
            of_test[m] += cq_dot(normal, source->gradients[b]) * window[m];
        }
    }
}

/* With G = t^m / r, G' / r is m t^(m-1) / (span r^2) - t^m / r^3. */
static void add_strip_slopes(const cq_view_nodes *strips, const double *weights, double scale,
                             cq_distance_range range, double sums[CQ_POWERS]) {
    double squares[CQ_POWERS];
    double cubes[CQ_POWERS];
    sum_powers(strips, weights, BY_INVERSE_SQUARE, range, squares);
    sum_powers(strips, weights, BY_INVERSE_CUBE, range, cubes);
    for (int m = 0; m < CQ_POWERS; m++) {
        sums[m] += scale * ((m > 0 ? m * (1 / range.span) * squares[m - 1] : 0) - cubes[m]);
    }
}

static void add_strips(const cq_view_nodes *strips, double height, cq_distance_range range,
                       bool slopes, cq_point_moments *restrict moments) {
    for (int b = 0; b < 3; b++) {
        double values[CQ_POWERS];
        sum_powers(strips, strips->weights[b], BY_INVERSE, range, values);
        for (int m = 0; m < CQ_POWERS; m++) {
            moments->of[CQ_OF_VALUE][b][m] += values[m];
        }
        if (slopes) {
            add_strip_slopes(strips, strips->weights[b], -height, range,
                             moments->of[CQ_OF_SOURCE_SLOPE][b]);
            add_strip_slopes(strips, strips->leans[b], 1, range, moments->of[CQ_OF_TEST_SLOPE][b]);
        }
    }
}

CQ_VECTORISED static void sum_view(const cq_view *view, const cq_frame *source, double height,
                                   cq_vec normal, cq_distance_range range, bool slopes,
                                   cq_point_moments *moments) {
    *moments = (cq_point_moments){0};
    if (view->rim.count > 0) {
        sum_rim(&view->rim, source, height, normal, range, slopes, moments);
    }
    if (view->strips.count > 0) {
        add_strips(&view->strips, height, range, slopes, moments);
    }
}

void cq_point_moments_of(cq_view *view, const cq_frame *source, cq_vec point, cq_vec normal,
                         cq_distance_range range, bool slopes, cq_point_moments *moments) {
    cq_view_place(view, source, point, normal);
    sum_view(view, source, point.z, normal, range, slopes, moments);
}
