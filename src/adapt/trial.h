/* Tells how well some sizes would do, from solves with them at a few of the signal's frequencies.
 * Errors are relative to the reference level. */
#pragma once

#include "adapt/radiation.h"

/* The error that sizes need not go far under, since the time grid or the signal's noise leaves it.
 */
double cq_error_of_data(const cq_discretisation *run);

/* What sizes that are left open aim at; 0 if the method aims at nothing. `run` needs its plan. */
double cq_size_target(const cq_discretisation *run);

/* The time scheme of a trial: an exact one, so that the error is in space alone. */
cq_time_settings cq_trial_settings(const cq_problem *problem, double target);

/* Picks the frequencies, of which there are none without a signal. `summit` is the data's largest
 * amplitude at any frequency. */
cq_status cq_trial_design(cq_pool *pool, const cq_discretisation *run,
                          const cq_time_settings *settings, cq_density_layout *layout,
                          double *summit, cq_error *error);

/* A search at the trial's frequencies, for a run of so many solves. It has no `trial` if the time
 * grid mostly misses the data. */
cq_size_search cq_trial_search(const cq_discretisation *trial, size_t solve_count,
                               cq_size_trial *try_sizes, void *context);

/* Amplitudes. Those of several solves are joined by taking the largest of each. */
typedef struct cq_trial_findings {
    double error, field;
} cq_trial_findings;

/* Adds one solve: its misfits, what they radiate, and its field at the observers. */
void cq_examine_trial(const cq_discretisation *trial, cq_frequency frequency,
                      const cq_complex *misfits, const cq_complex *radiated,
                      const cq_complex *fields, cq_trial_findings *found);

/* The reference level and the error that a run would have. */
double cq_trial_level(const cq_discretisation *trial, double summit, cq_trial_findings found);
double cq_trial_error(const cq_discretisation *trial, double summit, cq_trial_findings found);
