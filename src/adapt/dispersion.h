/* A model of the error that the time scheme makes: over a time of travel t it multiplies the part
 * of the wave at each s by exp((s - delta(zeta) / step) t). See section 5 of the paper. */
#pragma once

#include "methods/method.h"

/* Before any solve, relative to the incident peak. */
double cq_expected_time_error(const cq_problem *problem, const cq_profile *profile);

/* At an observer, in the field's units. `signal` is the field there, filtered as the scheme's error
 * is and scaled so that the data would keep their size; `field` is its unfiltered peak. */
double cq_dispersion_at(const cq_problem *problem, const cq_profile *profile, double panel_size,
                        const cq_observer *observer, double field, cq_time_grid times,
                        const double *signal);

/* Shifts jump from unknown to unknown, and least squares answer with noise that is not causal. */
static inline bool cq_has_shift_noise(const cq_problem *problem) {
    return problem->method->least_squares && cq_is_shifted(&problem->time);
}
