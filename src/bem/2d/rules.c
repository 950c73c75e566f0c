#include "bem/2d/rules.h"

#include "base/gauss.h"

/* Substituting t = x^power flattens the logarithm until a Gauss rule in x integrates it. */
static cq_rule crowded_at_zero(const cq_rule *gauss, int power) {
    cq_rule rule = *gauss;
    for (int i = 0; i < rule.order; i++) {
        rule.weights[i] *= power * pow(gauss->nodes[i], power - 1);
        rule.nodes[i] = pow(gauss->nodes[i], power);
    }
    return rule;
}

void cq_legendre_values(int count, double u, double *values) {
    values[0] = 1;
    for (int m = 0; m + 1 < count; m++) {
        values[m + 1] = ((2 * m + 1) * u * values[m] - (m ? m * values[m - 1] : 0)) / (m + 1);
    }
}

void cq_rules_prepare(cq_rules *rules, int degree) {
    rules->degree = degree;
    /* Gauss's error for the mean over [-1, 1] is f^(2n) 4^n n!^4 / ((2n + 1) (2n)!^3). */
    double remainder = 1;
    for (int n = 1; n <= CQ_MOST_ORDER; n++) {
        cq_rule *rule = &rules->gauss[n];
        rule->order = n;
        cq_gauss_legendre((size_t)n, rule->nodes, rule->weights);
        remainder *= n / (2.0 * (2 * n - 1) * (2 * n - 1) * (2 * n + 1));
        /* A factor u / 2 takes a power from the error's leading term: of a Taylor series for the
         * wave, and of a Chebyshev series for the singularity. The slope's pole
         * lacks the logarithm's factor 1 / n. */
        const double root = 1.0 / (2 * n - degree);
        rules->most_phase[n] = pow(CQ_RULE_TOLERANCE / (remainder * (degree ? n : 1)), root);
        const double axes = pow(CQ_RULE_TOLERANCE * (degree ? 8 : n), -root);
        rules->least_ellipse[n] = (axes + 1 / axes) / 2;
        for (int i = 0; i < n; i++) {
            cq_legendre_values(n, 2 * rule->nodes[i] - 1, rules->expansion[n][i]);
            for (int m = 0; m < n; m++) {
                rules->expansion[n][i][m] *= (2 * m + 1) * rule->weights[i];
            }
        }
    }
    /* Orders and powers that reach CQ_RULE_TOLERANCE within CQ_LOGARITHMIC_PHASE. */
    rules->logarithmic[0] = crowded_at_zero(&rules->gauss[26 + 4 * degree], 6);
    rules->logarithmic[1] = crowded_at_zero(&rules->gauss[18 + 2 * degree], 4);
}

/* The largest |q| for which a Gauss rule still integrates exp(z u + q u^2); negative if none. */
static double most_chirp(const cq_rules *rules, int order, double phase) {
    return (rules->most_phase[order] * rules->most_phase[order] - phase * phase) / (3 * order);
}

int cq_rules_order_for_wave(const cq_rules *rules, double phase, double chirp) {
    int order = 1;
    while (order <= CQ_MOST_ORDER && !(chirp <= most_chirp(rules, order, phase))) {
        order++;
    }
    return order;
}

int cq_rules_order_for_ellipse(const cq_rules *rules, double ellipse) {
    int order = 1;
    while (order <= CQ_MOST_ORDER && !(ellipse >= rules->least_ellipse[order])) {
        order++;
    }
    return order;
}

static int order_for_centroid(const cq_rules *rules, const cq_piece *panel) {
    cq_complex centroid = 0;
    for (int m = 0; m < panel->degree; m++) {
        centroid += panel->terms[m] / (m + 2);
    }
    int order = 1;
    for (; 2 * order <= panel->degree; order++) {
        cq_complex misfit = centroid;
        for (int i = 0; i < order; i++) {
            const cq_rule *rule = &rules->gauss[order];
            misfit -= rule->weights[i] * cq_piece_offset(panel, rule->nodes[i]);
        }
        if (cq_plane_norm(misfit) < CQ_RULE_TOLERANCE * panel->length) {
            break;
        }
    }
    return order;
}

/* The means of a shape function times the kernel's linear part times the velocity, or the speed. */
static void first_moments(const cq_rule *rule, const cq_piece *panel, cq_complex moments[2]) {
    moments[0] = moments[1] = 0;
    for (int i = 0; i < rule->order; i++) {
        const double t = rule->nodes[i];
        const cq_complex velocity = cq_piece_secant(panel, t, t);
        const cq_complex term = rule->weights[i] * (t - 0.5) * cq_piece_offset(panel, t);
        moments[0] += term * velocity;
        moments[1] += term * cq_plane_norm(velocity);
    }
}

int cq_rules_order_for_panel(const cq_rules *rules, const cq_piece *panel) {
    enum { EXACT_ORDER = CQ_PIECE_DEGREE + 1 };
    int order = order_for_centroid(rules, panel);
    if (rules->degree == 0 || panel->degree == 1) {
        return order;
    }
    cq_complex exact[2];
    first_moments(&rules->gauss[EXACT_ORDER], panel, exact);
    for (; order < EXACT_ORDER; order++) {
        cq_complex found[2];
        first_moments(&rules->gauss[order], panel, found);
        if (fmax(cq_plane_norm(found[0] - exact[0]), cq_plane_norm(found[1] - exact[1])) <
            CQ_RULE_TOLERANCE * panel->length * panel->length) {
            break;
        }
    }
    return order;
}

/* Seen from a distance r, the phase along a panel has the quadratic part
 * |k| (bulge + length^2 / (8 r)) at most. A normal's turning adds to the linear part. */
double cq_rules_least_gap(const cq_rules *rules, int order, const cq_piece *panel, double modulus) {
    const double turning = rules->degree * 4 * panel->bulge / panel->length;
    const double spare =
        most_chirp(rules, order, modulus * panel->length / 2 + turning) - modulus * panel->bulge;
    if (!(spare > 0)) {
        return INFINITY;
    }
    const double ellipse = rules->least_ellipse[order];
    return panel->length *
           fmax(sqrt(ellipse * ellipse - 1) / 2, modulus * panel->length / (8 * spare));
}

void cq_rules_filon_weights(const cq_rules *rules, int order, cq_complex z, cq_complex *weights) {
    /* The means of exp(-z u) P_m(u) are spherical Bessel functions, whose recurrence is stable
     * enough for m < |z|. */
    cq_complex means[CQ_MOST_ORDER + 1];
    const cq_complex inverse = conj(z) / cq_plane_dot(z, z);
    const cq_complex growth = cexp(z);
    const cq_complex decay = conj(growth) / cq_plane_dot(growth, growth);
    means[0] = (growth - decay) / 2 * inverse;
    means[1] = (means[0] - (growth + decay) / 2) * inverse;
    for (int m = 1; m + 1 < order; m++) {
        means[m + 1] = means[m - 1] + (2 * m + 1) * inverse * means[m];
    }
    for (int i = 0; 2 * i < order; i++) { /* a node and its mirror image together */
        cq_complex parts[2] = {0, 0};
        for (int m = 0; m < order; m++) {
            parts[m % 2] += rules->expansion[order][i][m] * means[m];
        }
        const cq_complex undo = cexp(z * (2 * rules->gauss[order].nodes[i] - 1));
        weights[order - 1 - i] = (parts[0] - parts[1]) * conj(undo) / cq_plane_dot(undo, undo);
        weights[i] = (parts[0] + parts[1]) * undo;
    }
}
