/* Rank 0 runs the method's search for sizes, and calls the others to each trial that it asks for.
 */
#pragma once

#include "run/job.h"

/* `trial` has the frequencies of cq_trial_design, which also gives `summit`, and no equation. */
cq_status cq_search_sizes(const cq_job *job, const cq_discretisation *trial, double summit,
                          double target, size_t solve_count, cq_size_choice *choice,
                          cq_error *error);
