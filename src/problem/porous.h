/* A porous layer on a hard wall that reacts locally, by Miki's model for air. In SI units, and with
 * x = s / (2 pi flow_resistivity),
 *
 *     Z(s) = Zc coth(gamma thickness),  Zc = 1 + a x^-0.632,  gamma = (s / c) (1 + b x^-0.618).
 *
 * Since the powers differ, 1 / Z grows as s^1.014 near 0, and so has a slightly negative real part
 * at the lowest frequencies. The least constant that makes up for it is added to 1 / Z. */
#pragma once

#include "base/numeric.h"

typedef struct cq_porous_layer {
    double rate;  /* s / x */
    double depth; /* rate thickness / c; 0 if there is no layer */
    double leak;  /* that constant */
} cq_porous_layer;

cq_porous_layer cq_porous_layer_of(double flow_resistivity, double thickness, double wave_speed);

cq_complex cq_porous_admittance(cq_porous_layer layer, cq_complex s);
