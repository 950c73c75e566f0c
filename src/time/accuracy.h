/* How accurate each solve must be. Compression and iteration err differently at every frequency,
 * so their errors add up as noise does, and undoing the damping magnifies the sum. */
#pragma once

#include "time/plan.h"

/* The error at `last_step` of a signal whose spectrum has these sizes, one for each solve; 0 if the
 * plan has no accuracies. */
double cq_plan_noise(const cq_plan *plan, const double *sizes, int64_t last_step);

/* The cheapest accuracies, none finer than `finest`, for which that would be `allowed` but for this
 * bound. */
void cq_plan_spread_noise(const cq_plan *plan, const double *sizes, int64_t last_step,
                          double allowed, double finest, double *accuracies);
