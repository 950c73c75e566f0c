/* What the receivers and the error estimate cost at one solve, found by timing. With compression
 * that is far from being in proportion to their number. */
#pragma once

#include "methods/discretisation.h"

/* The seconds for the probes, the pixels, the far field and the observers at this frequency, and
 * for radiating the misfit but not for finding it. It takes about two seconds at most, beyond one
 * pass of the observers. */
cq_status cq_time_receivers(const cq_discretisation *discrete, cq_frequency frequency,
                            double *seconds, cq_error *error);
