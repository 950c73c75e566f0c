/* The seam between time and space: a scheme hands out frequencies, a discretisation fills a block
 * for one. With m whole steps shifted out of a distance r, an entry is
 *
 *     zeta^m exp(-s (r/c - m step)) [exp(s r/c) K(s, r)].
 *
 * This is (3.4) of the paper, and (6.4) for a matrix. The bracket is bounded, by (4.1).
 */
#pragma once

#include "base/numeric.h"

typedef struct cq_frequency {
    cq_complex s;       /* delta(zeta) / step */
    cq_complex exact_s; /* -log(zeta) / step, so that zeta^m = exp(-exact_s m step) */
    double shift_step;  /* the time step of a modified scheme; 0 for any other */
    /* Entries meet only densities of the same frequency, so a common factor in them is harmless. */
    bool scalable;
    /* The relative error that compression and iteration may each make here; 0 allows neither. */
    double accuracy;
} cq_frequency;

/* m step for m = floor(span / step), in any unit. Every shift comes from here. The slack puts a
 * span on an exact multiple above it whichever way it was rounded. */
static inline double cq_whole_steps(double span, double step) {
    return floor(span * (1 / step) + 1e-9) * step;
}
