/* Rank 0 runs the method's search for sizes, and calls the others to each trial that it asks for.
 */
#pragma once

#include "adapt/trial.h"
#include "run/job.h"

/* `trial` has its target and the frequencies of cq_trial_design, which also gives `weights`, and no
 * equation. The trials correct the reference level that `run` expects, and fill in its choice. */
cq_status cq_search_sizes(cq_pool *pool, const cq_job *job, const cq_discretisation *trial,
                          const cq_trial_weights *weights, cq_solver_choice preferred,
                          cq_discretisation *run, cq_error *error);
