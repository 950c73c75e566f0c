/* What the receivers and the error estimate cost at one solve, found by timing. With compression
 * that is far from being in proportion to their number. */
#pragma once

#include "methods/discretisation.h"

/* Snapshots go in bands of rows, with about so many pixels at most. The more points a potential
 * takes at once, the less each may cost. */
enum { CQ_BAND_PIXELS = 1 << 18 };

/* The seconds for the probes, the pixels, the far field and the observers at this frequency, and
 * for radiating the misfit but not for finding it. It takes a few seconds at most. */
cq_status cq_time_receivers(const cq_discretisation *discrete, cq_frequency frequency,
                            double *seconds, cq_error *error);
