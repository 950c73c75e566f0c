/* What earlier runs left at the result's path, and the checkpoint that this one keeps. */
#pragma once

#include "deck/deck.h"
#include "problem/data_mark.h"
#include "run/solves.h"

/* What an earlier run chose where a deck may leave it out, and the fingerprint takes it in. */
typedef struct cq_precedent {
    bool found;
    size_t steps; /* 0 if they were not stored */
    cq_method_index method;
} cq_precedent;

/* That of the result that the deck has finished, or of the checkpoint that it is to resume. Not
 * collective. */
cq_precedent cq_find_precedent(const cq_job *job, const cq_deck *deck);

/* Reads the deck as the version did whose checkpoint is to be resumed. */
cq_status cq_match_checkpoint(cq_pool *pool, const cq_job *job, const cq_deck **deck,
                              cq_error *error);

/* Claims the path until the pool is released, and applies `force` and `resume` to a result that
 * stands there. `origin` is the mark of stored densities that are to be evaluated, or null. */
cq_status cq_claim_result(cq_pool *pool, const cq_job *job, const cq_problem *problem,
                          const cq_data_mark *origin, bool *already_finished, cq_error *error);

/* Applies them to a checkpoint. `*earlier` is null if there is none to resume, and its layout's
 * lists are on rank 0 alone. */
cq_status cq_find_checkpoint(cq_pool *pool, const cq_job *job, const cq_problem *problem,
                             const cq_profile *profile, const cq_checkpoint_header **earlier,
                             cq_error *error);

/* Gives every rank the mark of the caller's data, if there is a file to keep it. */
cq_status cq_share_mark(const cq_job *job, const cq_discretisation *discrete, cq_data_mark *mark,
                        cq_error *error);

/* Loads the densities that `earlier` saved, and finds and saves the rest. A failure before any is
 * saved leaves no checkpoint behind. If the far rule proves too rough, it is struck from the plan
 * and all solves are made again: its errors are causal only if they are in all of them. */
cq_status cq_solve_and_save(cq_pool *pool, cq_job *job, cq_discretisation *discrete,
                            cq_data_mark mark, const cq_workload *work, int group_count,
                            const cq_checkpoint_header *earlier, cq_densities *densities,
                            cq_error *error);
