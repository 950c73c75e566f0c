/* Quadrature rules on [0, 1] for the 2D kernel, and how many points a stretch needs.
 *
 * Convolution quadrature magnifies an error that jumps from one frequency to the next, so every
 * rule is used only where it is good to CQ_RULE_TOLERANCE.
 */
#pragma once

#include "geometry/curves/piece.h"

#define CQ_RULE_TOLERANCE 1e-10

/* A part of an integral is dropped where the kernel has decayed by this many factors of e. */
#define CQ_NEGLIGIBLE_DECAY 30.0

/* The logarithmic rules hold while |s| r / c stays under this. */
#define CQ_LOGARITHMIC_PHASE 2.0

enum { CQ_MOST_ORDER = 32 };

typedef struct cq_rule {
    int order;
    double nodes[CQ_MOST_ORDER], weights[CQ_MOST_ORDER];
} cq_rule;

/* Arrays are indexed by the order. */
typedef struct cq_rules {
    /* Of the shape functions: 0 or 1. Rules for linears also hold with the panel's normal and the
     * kernel's slope in the integrand. */
    int degree;

    cq_rule gauss[CQ_MOST_ORDER + 1];
    cq_rule logarithmic[2]; /* for t^0 and t^1 times a logarithm at 0 */

    /* The rule holds if no singularity lies in the ellipse whose foci are the stretch's ends, and
     * whose major axis is this many times their distance. */
    double least_ellipse[CQ_MOST_ORDER + 1];

    /* It integrates exp(z u) over -1 < u < 1 for |z| up to this. */
    double most_phase[CQ_MOST_ORDER + 1];

    /* (2 m + 1) P_m times the weight, at each Gauss node: [order][node][m]. */
    double expansion[CQ_MOST_ORDER + 1][CQ_MOST_ORDER][CQ_MOST_ORDER];
} cq_rules;

void cq_rules_prepare(cq_rules *rules, int degree);

/* The least Gauss order for exp(z u + q u^2) with |z| = phase and |q| = chirp, for an ellipse, and
 * for a panel's own bends. Each is CQ_MOST_ORDER + 1 if none is enough. */
int cq_rules_order_for_wave(const cq_rules *rules, double phase, double chirp);
int cq_rules_order_for_ellipse(const cq_rules *rules, double ellipse);
int cq_rules_order_for_panel(const cq_rules *rules, const cq_piece *panel);

/* The distance from a panel beyond which a Gauss rule holds for the kernel with a wavenumber of
 * this modulus; infinite if it never does. */
double cq_rules_least_gap(const cq_rules *rules, int order, const cq_piece *panel, double modulus);

/* P_0(u) ... P_(count - 1)(u). */
void cq_legendre_values(int count, double u, double *values);

/* Filon's weights at the Gauss nodes: exact for exp(-z u) times a polynomial of degree under
 * `order`, with u = 2 t - 1. |z| must be at least `order`. */
void cq_rules_filon_weights(const cq_rules *rules, int order, cq_complex z, cq_complex *weights);
