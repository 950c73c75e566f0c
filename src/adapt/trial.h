/* Tells how well some sizes would do, from solves with them at a few of the signal's frequencies.
 * Errors are relative to the incident peak. */
#pragma once

#include "adapt/radiation.h"

/* What sizes that are left open aim at; 0 if the method aims at nothing. */
double cq_size_target(const cq_problem *problem, const cq_profile *profile);

/* The time scheme of a trial: an exact one, so that the error is in space alone. */
cq_time_settings cq_trial_settings(const cq_problem *problem, double target);

/* Picks the frequencies, of which there are none without a signal. `summit` is the data's largest
 * amplitude at any frequency. */
cq_status cq_trial_design(cq_pool *pool, const cq_time_settings *settings,
                          const cq_excitation *excitation, cq_density_layout *layout,
                          double *summit, cq_error *error);

/* A search at the plan's frequencies. It has no `trial` if the time grid mostly misses the data. */
cq_size_search cq_trial_search(const cq_discretisation *trial, double target, size_t solve_count,
                               cq_size_trial *try_sizes, void *context);

/* From the misfits of one solve, and what they radiate. */
double cq_trial_error(const cq_discretisation *trial, const cq_observers *observers, double summit,
                      const cq_complex *misfits, const cq_complex *radiated);
