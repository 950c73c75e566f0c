/* How accurate each solve must be. Compression and iteration err differently at every frequency,
 * so their errors add up as noise does, and undoing the damping magnifies the sum. */
#pragma once

#include "time/plan.h"

/* What a solve's accuracy allows at `last_step`, in a signal whose spectrum has this size there. */
double cq_solve_noise(const cq_plan *plan, size_t solve, double size, int64_t last_step);

/* That of all solves, with a size for each. */
double cq_plan_noise(const cq_plan *plan, const double *sizes, int64_t last_step);

/* The cheapest accuracies, none finer than `finest`, for which that would be `allowed` but for this
 * bound. */
void cq_plan_spread_noise(const cq_plan *plan, const double *sizes, int64_t last_step,
                          double allowed, double finest, double *accuracies);
