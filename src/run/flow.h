/* deck -> problem -> frequency plan -> one solve per frequency -> receivers -> inverse transform
 * -> HDF5 */
#pragma once

#include "deck/deck.h"
#include "result/result.h"
#include "run/job.h"

/* What a caller can read afterwards. */
typedef struct cq_outcome {
    const cq_problem *problem;
    cqwave_report report;
    cq_own_signals probes, farfield;
    cq_verdict verdict;
} cq_outcome;

cq_status cq_run_solve(cq_pool *pool, cq_job *job, const cq_settings *settings,
                       cq_own_data own_data, cq_outcome *outcome, cq_error *error);

/* The second half of that: from densities to receivers, the error estimate and the result file. */
cq_status cq_run_deliver(cq_pool *pool, cq_job *job, const cq_deck *deck,
                         const cq_densities *densities, cq_data_mark mark, cq_outcome *outcome,
                         cq_error *error);

/* Tells the caller of the plan, and of what is doubtful about it. */
cq_status cq_run_announce(cq_job *job, const cq_discretisation *discrete, const cqwave_sizes *sizes,
                          cq_error *error);
