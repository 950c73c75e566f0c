/* Panels that are exact arcs, and their layer integrals by a quadrature of their own: Gauss's rule
 * on intervals that shrink towards every place where the integrand is not smooth. */
#pragma once

#include "check.h"

#include "base/gauss.h"
#include "bem/2d/linears.h"
#include "kernel/bessel.h"

/* From one arc length to another, measured from an anchor. Arcs that touch there keep their digits.
 */
typedef struct arc {
    cq_complex anchor;
    double angle, curvature, from, to;
} arc;

typedef struct layer_values {
    cq_complex of[CQ_LAYER_COUNT][2][2];
} layer_values;

static inline cq_complex arc_tangent(const arc *of, double at) {
    return cexp(I * (of->angle + of->curvature * at));
}

/* From the point at `at` to that `step` further on. */
static inline cq_complex arc_chord(const arc *of, double at, double step) {
    const double length = of->curvature ? 2 * sin(of->curvature * step / 2) / of->curvature : step;
    return length * arc_tangent(of, at + step / 2);
}

static inline cq_complex arc_point(const arc *of, double at) {
    return of->anchor + arc_chord(of, 0, at);
}

static inline cq_complex arc_normal(const arc *of, double at) {
    return (of->to > of->from ? -I : I) * arc_tangent(of, at);
}

/* The nearest place to a point that is given from the anchor. */
static inline double arc_foot(const arc *of, cq_complex offset) {
    const cq_complex local = offset * cexp(-I * of->angle);
    const double bend = of->curvature;
    const double at =
        bend ? atan2(bend * creal(local), 1 - bend * cimag(local)) / bend : creal(local);
    return cq_clamp(at, fmin(of->from, of->to), fmax(of->from, of->to));
}

static inline cq_piece arc_piece(const arc *of) {
    cq_complex samples[CQ_PIECE_SAMPLES];
    const double length = of->to - of->from;
    for (int j = 0; j < CQ_PIECE_SAMPLES; j++) {
        samples[j] = arc_chord(of, of->from, length * cq_piece_sample_parameter(j));
    }
    cq_piece piece;
    cq_piece_fit(samples, 4 * DBL_EPSILON * fabs(length), &piece);
    piece.start = arc_point(of, of->from);
    piece.end = arc_point(of, of->to);
    return piece;
}

/* The unit circle, anticlockwise. */
static inline void fill_circle(size_t count, arc *arcs, cq_piece *panels) {
    const double spacing = 2 * M_PI / (double)count;
    for (size_t i = 0; i < count; i++) {
        arcs[i] = (arc){1, M_PI / 2, 1, spacing * (double)i, spacing * (double)(i + 1)};
        panels[i] = arc_piece(&arcs[i]);
    }
    panels[count - 1].end = panels[0].start;
}

enum { GRADED_ORDER = 12, MOST_GRADED = 4096 };

typedef struct graded_rule {
    int count;
    double steps[MOST_GRADED], weights[MOST_GRADED];
} graded_rule;

/* Adds nodes from 0 to `reach`, for a singularity `gap` away from 0. */
static inline void add_graded(graded_rule *rule, double reach, double gap, cq_complex s) {
    static double nodes[GRADED_ORDER];
    static double weights[GRADED_ORDER];
    if (weights[0] == 0) {
        cq_gauss_legendre(GRADED_ORDER, nodes, weights);
    }
    for (double done = 0; done < fabs(reach);) {
        const double next = fmin(fabs(reach), done + fmin(fmax(gap, 2.5 * done), 10 / cabs(s)));
        assert_true(rule->count + GRADED_ORDER <= MOST_GRADED);
        for (int i = 0; i < GRADED_ORDER; i++, rule->count++) {
            rule->steps[rule->count] = copysign(done + (next - done) * nodes[i], reach);
            rule->weights[rule->count] = (next - done) * weights[i];
        }
        done = next;
    }
}

/* The integrals over a source arc, at a point with a normal, as [layer][a][b]: for CQ_HYPERSINGULAR
 * the terms of the normals and of the curls are a = 0 and 1. `apart` leads from the foot to it. */
static inline layer_values integrals_at(const arc *source, double foot, cq_complex apart,
                                        cq_complex normal, cq_complex s, double skipped) {
    const double length = source->to - source->from;
    const double gap = apart != 0 ? cabs(apart) : 1e-11 * fmin(fabs(length), 1 / cabs(s));
    graded_rule rule;
    rule.count = 0;
    add_graded(&rule, source->from - foot, gap, s);
    add_graded(&rule, source->to - foot, gap, s);
    layer_values sums = {0};
    for (int i = 0; i < rule.count; i++) {
        const double at = foot + rule.steps[i];
        const cq_complex reach = apart - arc_chord(source, foot, rule.steps[i]);
        const cq_complex own_normal = arc_normal(source, at);
        const double r = cq_plane_norm(reach);
        const cq_complex wave = rule.weights[i] * cexp(-s * (r - skipped)) / (2 * M_PI);
        const cq_complex value = wave * cq_bessel_k_scaled(0, s * r);
        const cq_complex slope = -s * wave * cq_bessel_k_scaled(1, s * r) / r;
        for (int b = 0; b < 2; b++) {
            const double shape = (b ? at - source->from : source->to - at) / length;
            sums.of[CQ_SINGLE_LAYER][0][b] += shape * value;
            sums.of[CQ_HYPERSINGULAR][0][b] +=
                shape * cq_plane_dot(normal, own_normal) * s * s * value;
            sums.of[CQ_HYPERSINGULAR][1][b] += (2 * b - 1) / fabs(length) * value;
            sums.of[CQ_DOUBLE_LAYER][0][b] -= shape * cq_plane_dot(reach, own_normal) * slope;
            sums.of[CQ_ADJOINT_LAYER][0][b] += shape * cq_plane_dot(reach, normal) * slope;
        }
    }
    return sums;
}

static inline void add_test_point(const arc *test, const arc *source, double at, double weight,
                                  cq_complex s, double skipped, layer_values *sums) {
    const cq_complex offset = test->anchor - source->anchor + arc_chord(test, 0, at);
    const double foot = test == source ? at : arc_foot(source, offset);
    const cq_complex apart = test == source ? 0 : offset - arc_chord(source, 0, foot);
    const layer_values inner = integrals_at(source, foot, apart, arc_normal(test, at), s, skipped);
    const double length = test->to - test->from;
    for (int corners = 0; corners < 4; corners++) {
        const int a = corners / 2;
        const int b = corners % 2;
        const double shape = (a ? at - test->from : test->to - at) / length;
        for (int layer = 0; layer < CQ_LAYER_COUNT; layer++) {
            sums->of[layer][a][b] += weight * shape * inner.of[layer][0][b];
        }
        sums->of[CQ_HYPERSINGULAR][a][b] +=
            weight * (2 * a - 1) / fabs(length) * inner.of[CQ_HYPERSINGULAR][1][b];
    }
}

/* Times e^(s skipped). The test arc is cut at its anchor and opposite the source's ends. */
static inline layer_values pair_integrals(const arc *test, const arc *source, cq_complex s,
                                          double skipped) {
    const double cuts[] = {test->from, test->to, arc_foot(test, 0),
                           arc_foot(test, arc_point(source, source->from) - test->anchor),
                           arc_foot(test, arc_point(source, source->to) - test->anchor)};
    const double least =
        1e-9 *
        fmin(fmin(fabs(test->to - test->from), fabs(source->to - source->from)), 1 / cabs(s));
    layer_values sums = {0};
    for (double low = fmin(test->from, test->to); low < fmax(test->from, test->to);) {
        double high = INFINITY;
        for (size_t i = 0; i < CQ_COUNT_OF(cuts); i++) {
            high = cuts[i] > low ? fmin(high, cuts[i]) : high;
        }
        for (int end = 0; end < 2; end++) {
            const double cut = end ? high : low;
            const cq_complex offset = arc_point(test, cut) - source->anchor;
            const double gap = cabs(offset - arc_chord(source, 0, arc_foot(source, offset)));
            graded_rule rule;
            rule.count = 0;
            add_graded(&rule, (end ? low - high : high - low) / 2, fmax(gap, least), s);
            for (int i = 0; i < rule.count; i++) {
                add_test_point(test, source, cut + rule.steps[i], rule.weights[i], s, skipped,
                               &sums);
            }
        }
        low = high;
    }
    return sums;
}

enum { ALL_LAYERS = (1U << CQ_LAYER_COUNT) - 1 };

static inline cq_integrals *integrals_on(cq_pool *pool, size_t count, const cq_piece *panels) {
    cq_kernel *kernel;
    cq_integrals *integrals;
    assert_ok(cq_kernel_create(pool, 2, 1, &kernel, &error));
    assert_ok(cq_linears2d_create(pool, count, panels, kernel, &integrals, &error));
    return integrals;
}

static inline cq_complex entry_of(const cq_pair_run *run, int layer, int a, int b, size_t place) {
    return cq_complex_of(run->real[layer][a][b][place], run->imaginary[layer][a][b][place]);
}
