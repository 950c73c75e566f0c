/* A passive wall from a table of random-incidence absorption coefficients. */
#pragma once

#include "base/memory.h"
#include "problem/wall.h"

/* No locally reacting wall absorbs more of a diffuse field. It takes Z = 1.567. */
#define CQ_MOST_ABSORPTION 0.951

/* These bound the fit's work. */
enum { CQ_MOST_BANDS = 200, CQ_MOST_OCTAVES = 20 };

typedef struct cq_band {
    double frequency; /* in cycles per unit time */
    double absorption;
} cq_band;

/* Paris's formula: the mean of 1 - |R(theta)|^2 with the weight sin(2 theta). */
double cq_random_absorption(cq_complex admittance);

/* The frequencies must rise. Coefficients over CQ_MOST_ABSORPTION count as that. A level table
 * gives a constant impedance, and a table of zeros a hard wall.
 *
 * Fingerprints hold the table and not the fit, so stored results depend on this recipe. */
cq_status cq_absorption_fit(cq_pool *pool, size_t count, const cq_band *bands, cq_wall *wall,
                            cq_error *error);
