/* Rank 0 runs the method's search for sizes, and calls the others to each trial that it asks for.
 */
#pragma once

#include "run/job.h"

/* `trial` has its target and the frequencies of cq_trial_design, which also gives `summit`, and no
 * equation. The trials correct the reference level that `run` expects, and fill in its choice. */
cq_status cq_search_sizes(const cq_job *job, const cq_discretisation *trial, double summit,
                          cq_discretisation *run, cq_error *error);
