/* Tells how well some sizes would do, from solves with them at a few of the signal's frequencies.
 * Errors are relative to the reference level. */
#pragma once

#include "adapt/radiation.h"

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

/* A search at the trial's frequencies, for a run of so many solves. It has no `trial` if the time
 * grid mostly misses the data. */
cq_size_search cq_trial_search(const cq_discretisation *trial, size_t solve_count,
                               cq_size_trial *try_sizes, void *context);

/* Relative to the data. Those of several solves are joined by taking the largest of each. */
typedef struct cq_trial_findings {
    double error, field;
    double heard;    /* of that field, for sure */
    double strength; /* of cq_strength_of, as if over all the solves that this one stands for */
} cq_trial_findings;

/* Adds one solve: its density, its misfits, what they radiate, and its field at the observers. */
void cq_examine_trial(const cq_discretisation *trial, const cq_trial_weights *weights, size_t solve,
                      const cq_complex *density, const cq_complex *misfits,
                      const cq_complex *radiated, const cq_complex *fields,
                      cq_trial_findings *found);

/* The reference level and the error that a run would have. */
double cq_trial_level(const cq_discretisation *trial, cq_trial_findings found);
double cq_trial_error(const cq_discretisation *trial, cq_trial_findings found);
