/* What sizes aim at, and the few frequencies at which they are tried. Errors are relative to the
 * reference level. */
#pragma once

#include "methods/discretisation.h"

/* What sizes that are left open aim at: a choice without sizes. Its target is 0 if the method aims
 * at nothing. `run` needs its plan. */
cq_size_choice cq_size_target(const cq_discretisation *run);

/* The time scheme of a trial: an exact one, so that the error is in space alone. */
cq_time_settings cq_trial_settings(const cq_problem *problem, double target);

enum { CQ_MOST_TRIAL_SOLVES = 5 };

/* A solve stands for the frequencies around it, which in a long tail outweigh it by far. */
typedef struct cq_trial_weights {
    double of_field;                       /* 1 over the data's largest amplitude */
    double solves_each;                    /* of the run's, that one stands for */
    double of_error[CQ_MOST_TRIAL_SOLVES]; /* that, or more */
} cq_trial_weights;

/* Picks the frequencies, of which there are none without a signal. */
cq_status cq_trial_design(cq_pool *pool, const cq_discretisation *run,
                          const cq_time_settings *settings, cq_density_layout *layout,
                          cq_trial_weights *weights, cq_error *error);

/* A search at the trial's frequencies, for a run of so many solves by this solver. It has no
 * `trial` if the time grid mostly misses the data. */
cq_size_search cq_trial_search(const cq_discretisation *trial, size_t solve_count,
                               cq_solver_choice solver, cq_size_trial *try_sizes, void *context);
