/* Adaptive quadrature of many functions at once. Intervals that shrink towards one difficult place
 * are halved until Gauss's rule no longer changes on them. */
#pragma once

#include "check.h"

#include "base/gauss.h"
#include "base/numeric.h"

enum { ADAPTIVE_ORDER = 20, MOST_HALVINGS = 30, MOST_INTEGRALS = 4 * 24 * 24 };

typedef struct integrand {
    /* Adds the terms of ADAPTIVE_ORDER nodes, which are steps from the difficult place. */
    void (*add)(const void *context, const double *steps, const double *weights, cq_complex *sums);
    const void *context;
    size_t count;
    double tolerance; /* of the coarser rule on an interval; the finer one is kept */
} integrand;

/* Away from the difficult place, the variable is the logarithm of the step. */
static inline void apply_rule(const integrand *of, double from, double to, cq_complex *sums) {
    static double nodes[ADAPTIVE_ORDER];
    static double gauss_weights[ADAPTIVE_ORDER];
    if (gauss_weights[0] == 0) {
        cq_gauss_legendre(ADAPTIVE_ORDER, nodes, gauss_weights);
    }
    const double span = from != 0 ? log1p((to - from) / from) : 0;
    double steps[ADAPTIVE_ORDER];
    double weights[ADAPTIVE_ORDER];
    for (size_t i = 0; i < ADAPTIVE_ORDER; i++) {
        steps[i] = from != 0 ? to * exp(-span * nodes[i]) : to * nodes[i];
        weights[i] = gauss_weights[i] * fabs(from != 0 ? span * steps[i] : to);
    }
    memset(sums, 0, of->count * sizeof *sums);
    of->add(of->context, steps, weights, sums);
}

static inline void add_halves(const integrand *of, double from, double to, const cq_complex *coarse,
                              int depth, cq_complex *sums) {
    const double middle = from != 0 ? from * sqrt(to / from) : to / 2;
    cq_complex halves[2][MOST_INTEGRALS];
    apply_rule(of, from, middle, halves[0]);
    apply_rule(of, middle, to, halves[1]);
    bool settled = true;
    for (size_t i = 0; i < of->count; i++) {
        const cq_complex change = halves[0][i] + halves[1][i] - coarse[i];
        settled &= fabs(creal(change)) + fabs(cimag(change)) <= of->tolerance;
    }
    if (settled) {
        for (size_t i = 0; i < of->count; i++) {
            sums[i] += halves[0][i] + halves[1][i];
        }
    } else if (depth < MOST_HALVINGS) {
        add_halves(of, from, middle, halves[0], depth + 1, sums);
        add_halves(of, middle, to, halves[1], depth + 1, sums);
    } else {
        fail_msg("the quadrature does not settle between %g and %g", from, to);
    }
}

/* Adds the integrals over the steps between 0 and `reach`, which vary over `width` at 0. Halving an
 * interval of many decades would not test its outer part, so the first ones are short. */
static inline void add_integrals(const integrand *of, double reach, double width,
                                 cq_complex *sums) {
    for (double to = reach, ratio = 0.02; to != 0; ratio *= ratio) {
        const double from = fabs(to) > 2 * width ? copysign(fmax(fabs(to) * ratio, width), to) : 0;
        cq_complex coarse[MOST_INTEGRALS];
        apply_rule(of, from, to, coarse);
        add_halves(of, from, to, coarse, 0, sums);
        to = from;
    }
}
