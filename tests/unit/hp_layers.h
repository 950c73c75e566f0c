/* The moments of hp/moments.h by nested adaptive quadrature. It shares only the pieces and the
 * kernel with the method, and takes the differences of points in extended precision. */
#pragma once

#include "adaptive.h"

#include "hp/moments.h"
#include "kernel/kernel.h"

typedef long double _Complex fine_point;

/* The method's finest accuracy is 4e-15. */
#define FINEST_DIGITS 33.15

#define NARROWEST_PLACE 1e-15 /* in the parameter; a logarithm holds little within it */

/* An arc that leaves `start` at an angle, and turns left by `turn`. */
static inline cq_piece bent_piece(cq_complex start, double angle, double length, double turn) {
    cq_complex samples[CQ_PIECE_SAMPLES];
    for (int j = 0; j < CQ_PIECE_SAMPLES; j++) {
        const double t = cq_piece_sample_parameter(j);
        samples[j] = length * (turn != 0 ? 2 * sin(turn * t / 2) / turn : t) *
                     cexp(I * (angle + turn * t / 2));
    }
    cq_piece piece;
    cq_piece_fit(samples, 4 * DBL_EPSILON * length, &piece);
    return cq_piece_moved(&piece, start, start + piece.end);
}

static inline cq_piece reversed(cq_piece piece) {
    return cq_piece_part(&piece, 1, 0);
}

/* z(t) - origin, by way of the nearer end, where the piece may touch another. */
static inline fine_point point_from(const cq_piece *piece, long double t, cq_complex origin) {
    const bool from_end = t > 0.5;
    fine_point at_t = 0;
    fine_point secant = 0;
    for (int m = piece->degree; m-- > 0;) {
        at_t = at_t * t + piece->terms[m];
        secant = from_end ? secant + at_t : at_t;
    }
    return ((fine_point)(from_end ? piece->end : piece->start) - origin) + (t - from_end) * secant;
}

typedef struct place {
    long double foot;
    cq_complex apart; /* the point less its foot */
} place;

static inline place place_on(const cq_piece *piece, cq_complex origin, fine_point point) {
    long double foot = cq_piece_nearest(piece, origin + (cq_complex)point);
    for (int step = 0; step < 2; step++) {
        const cq_complex apart = (cq_complex)(point - point_from(piece, foot, origin));
        const cq_complex tangent = cq_piece_secant(piece, (double)foot, (double)foot);
        foot += cq_plane_dot(apart, tangent) / cq_plane_dot(tangent, tangent);
        foot = foot < 0 ? 0 : (foot > 1 ? 1 : foot);
    }
    return (place){foot, (cq_complex)(point - point_from(piece, foot, origin))};
}

static inline void fill_legendre(size_t count, double t, double *values) {
    values[0] = 1;
    values[1] = 2 * t - 1;
    for (size_t n = 1; n + 1 < count; n++) {
        const double m = (double)n;
        values[n + 1] = ((2 * m + 1) * values[1] * values[n] - m * values[n - 1]) * (1 / (m + 1));
    }
}

/* The size of a layer's lowest moments, from those of each panel with itself. */
static inline double layer_scale(size_t layer, double test_length, double source_length,
                                 cq_complex wavenumber) {
    const double test = 1 + cabs(wavenumber) * test_length;
    const double source = 1 + cabs(wavenumber) * source_length;
    const double factors[] = {1, test_length * source_length, source, test};
    return factors[layer] / sqrt(test * source);
}

typedef struct pair_view {
    cq_kernel *kernel;
    const cq_hp_panel *test, *source;
    double weights[CQ_HP_LAYERS]; /* that bring each layer to a size of 1 */
    long double cut;              /* on the test panel */
    cq_complex tangent;           /* there */
    place at;                     /* on the source */
} pair_view;

/* As [b][layer]. */
static inline void add_source_terms(const void *context, const double *steps, const double *weights,
                                    cq_complex *sums) {
    const pair_view *view = context;
    const cq_piece *piece = &view->source->piece;
    const double foot = (double)view->at.foot;
    cq_complex apart[ADAPTIVE_ORDER], values[ADAPTIVE_ORDER], slopes[ADAPTIVE_ORDER];
    double distances[ADAPTIVE_ORDER];
    for (size_t i = 0; i < ADAPTIVE_ORDER; i++) {
        apart[i] = view->at.apart - steps[i] * cq_piece_secant(piece, foot, foot + steps[i]);
        distances[i] = cq_plane_norm(apart[i]);
    }
    cq_kernel_values(view->kernel, ADAPTIVE_ORDER, distances, NULL, values);
    cq_kernel_slopes(view->kernel, ADAPTIVE_ORDER, distances, NULL, slopes);
    for (size_t i = 0; i < ADAPTIVE_ORDER; i++) {
        const cq_complex tangent = cq_piece_secant(piece, foot + steps[i], foot + steps[i]);
        const cq_complex way = apart[i] / distances[i];
        cq_complex terms[] = {values[i], values[i] * cq_plane_dot(view->tangent, tangent),
                              -slopes[i] * cq_plane_dot(-I * tangent, way),
                              slopes[i] * cq_plane_dot(-I * view->tangent, way)};
        double shapes[CQ_MOST_SHAPES];
        fill_legendre(view->source->shape_count, foot + steps[i], shapes);
        for (size_t layer = 0; layer < CQ_HP_LAYERS; layer++) {
            terms[layer] *= weights[i] * view->weights[layer];
        }
        for (size_t b = 0; b < view->source->shape_count; b++) {
            for (size_t layer = 0; layer < CQ_HP_LAYERS; layer++) {
                sums[b * CQ_HP_LAYERS + layer] += shapes[b] * terms[layer];
            }
        }
    }
}

static inline void integrate_source(const pair_view *view, double tolerance, cq_complex *sums) {
    const integrand along = {add_source_terms, view, CQ_HP_LAYERS * view->source->shape_count,
                             tolerance};
    const double gap = cq_plane_norm(view->at.apart) / view->source->piece.length;
    memset(sums, 0, along.count * sizeof *sums);
    add_integrals(&along, (double)-view->at.foot, gap > 0 ? gap : NARROWEST_PLACE, sums);
    add_integrals(&along, (double)(1 - view->at.foot), gap > 0 ? gap : NARROWEST_PLACE, sums);
}

#define SETTLED 1e-12

/* As [a][b][layer]. */
static inline void add_test_terms(const void *context, const double *steps, const double *weights,
                                  cq_complex *sums) {
    pair_view view = *(const pair_view *)context;
    const cq_piece *source = &view.source->piece;
    const size_t width = CQ_HP_LAYERS * view.source->shape_count;
    for (size_t i = 0; i < ADAPTIVE_ORDER; i++) {
        const long double u = view.cut + steps[i];
        const cq_complex origin = u > 0.5 ? view.test->piece.end : view.test->piece.start;
        cq_complex inner[CQ_HP_LAYERS * CQ_MOST_SHAPES];
        double shapes[CQ_MOST_SHAPES];
        view.tangent = cq_piece_secant(&view.test->piece, (double)u, (double)u);
        view.at = view.test == view.source
                      ? (place){u, 0}
                      : place_on(source, origin, point_from(&view.test->piece, u, origin));
        integrate_source(&view, SETTLED / (100 * weights[i]), inner);
        fill_legendre(view.test->shape_count, (double)u, shapes);
        for (size_t a = 0; a < view.test->shape_count; a++) {
            for (size_t n = 0; n < width; n++) {
                sums[a * width + n] += weights[i] * shapes[a] * inner[n];
            }
        }
    }
}

static inline void add_from_cut(pair_view view, long double cut, long double end,
                                cq_complex *sums) {
    const cq_piece *test = &view.test->piece;
    const cq_piece *source = &view.source->piece;
    const integrand along = {add_test_terms, &view,
                             CQ_HP_LAYERS * view.test->shape_count * view.source->shape_count,
                             SETTLED};
    const double gap = (double)fminl(cabsl(point_from(test, cut, source->start)),
                                     cabsl(point_from(test, cut, source->end)));
    view.cut = cut;
    add_integrals(&along, (double)(end - cut), fmax(gap / test->length, NARROWEST_PLACE), sums);
}

/* Over layer_scale, as [a][b][layer]. The test is cut opposite the source's ends. */
static inline void integrate_pair(cq_kernel *kernel, const cq_hp_panel *test,
                                  const cq_hp_panel *source, cq_complex sums[MOST_INTEGRALS]) {
    const cq_piece *piece = &test->piece;
    const long double first = place_on(piece, source->piece.start, 0).foot;
    const long double second = place_on(piece, source->piece.end, 0).foot;
    const long double cuts[] = {fminl(first, second), fmaxl(first, second)};
    pair_view view = {kernel, test, source, .cut = 0};
    for (size_t layer = 0; layer < CQ_HP_LAYERS; layer++) {
        view.weights[layer] = 1 / layer_scale(layer, piece->length, source->piece.length,
                                              cq_kernel_wavenumber(kernel));
    }
    memset(sums, 0, MOST_INTEGRALS * sizeof *sums);
    for (size_t i = 0; i < 2; i++) {
        add_from_cut(view, cuts[i], i, sums);
        add_from_cut(view, cuts[i], (cuts[0] + cuts[1]) / 2, sums);
    }
}
