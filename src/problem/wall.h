/* A wall's condition on the total field u, with n pointing into the fluid and g its source term:
 *
 *     soft       u = g, as in (1.1) of the paper
 *     hard       du/dn = g
 *     impedance  du/dn - s u / (Z(s) c) = g
 *     fluid      u and (du/dn) / density are the same on both sides
 */
#pragma once

#include "problem/porous.h"

typedef enum cq_wall_kind { CQ_SOFT, CQ_HARD, CQ_IMPEDANCE, CQ_FLUID } cq_wall_kind;

/* Their names in a deck, in that order. */
#define CQ_WALL_NAMES "soft, hard, impedance, fluid"

/* The impedance resistance + mass s + stiffness / s. None is negative, and one is positive. */
typedef struct cq_oscillator {
    double resistance, mass, stiffness;
} cq_oscillator;

static inline cq_complex cq_oscillator_admittance(cq_oscillator branch, cq_complex s) {
    return 1 / (branch.resistance + branch.mass * s + branch.stiffness / s);
}

typedef struct cq_wall {
    cq_wall_kind kind;
    double impedance;           /* Z, relative to the fluid's, if it is a constant; else 0 */
    double wave_speed, density; /* of a fluid body; the density over the outer fluid's */
    size_t branch_count;        /* otherwise 1 / Z(s) is the sum of their admittances */
    const cq_oscillator *branches;
    cq_porous_layer layer; /* or else this one's */
} cq_wall;

/* 1 / Z(s), which is analytic with a positive real part for Re s > 0; 0 on any other wall. */
cq_complex cq_wall_admittance(const cq_wall *wall, cq_complex s);

/* The same for a wave of this angular frequency, a little clear of the poles on that axis. */
static inline cq_complex cq_wall_admittance_at(const cq_wall *wall, double frequency) {
    return cq_wall_admittance(wall, cq_complex_of(frequency / 8, frequency));
}

static inline bool cq_wall_has_poles(const cq_wall *wall) {
    return wall->kind == CQ_IMPEDANCE && (wall->branch_count > 0 || wall->layer.depth > 0);
}

/* It is more of a spring than a damper, and so carries surface waves. */
static inline bool cq_is_springy(cq_complex admittance) {
    return cimag(admittance) > creal(admittance);
}
