/* Time-stepping schemes, by their generating functions delta(zeta) on the unit disk. Convolution
 * quadrature, (2.1) of the paper, puts delta(zeta) / step in the place of s. */
#pragma once

#include "time/mode.h"
#include "time/settings.h"

size_t cq_scheme_stage_count(cq_scheme scheme);

/* The power of the step in the error of delta(zeta) / step; 0 for the spectral scheme. */
int cq_scheme_order(cq_scheme scheme);

/* When a stage is sampled, in steps from the time that it helps to find: from -1 to 0. */
double cq_scheme_stage_offset(cq_scheme scheme, size_t stage);

/* A mode per stage, at zeta = e^(-z). The one that best follows z comes first. */
void cq_scheme_modes(cq_scheme scheme, cq_complex z, cq_mode modes[CQ_MOST_STAGES]);
