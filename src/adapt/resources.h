/* The memory that a run needs, and the groups that make it fit. */
#pragma once

#include "linear/solver.h"
#include "methods/discretisation.h"

/* The counts that decide a run's cost. */
typedef struct cq_workload {
    int ranks;
    const cq_solver_kind *solver;
    cq_system_shape system;
    size_t data_rows, residual_points, residual_data_rows;
    double equation_bytes, cache_bytes_per_entry;
    size_t solves;
    bool stepped; /* by a modified scheme, so that little of its matrix compresses */
    const cq_solver_measures *measures; /* for its memory; null to take typical ones */

    /* A trial has none of these. */
    double period; /* in steps */
    size_t steps, probes, directions, frames;
    double pixels;  /* 0 without frames */
    int group_size; /* 0 if left open */
    bool marching;
    bool may_merge; /* groups, for a short last round */
} cq_workload;

/* The least that the deck can come to, before anything costly is done. */
cq_workload cq_least_workload(const cq_problem *problem, int ranks);

cq_workload cq_run_workload(const cq_discretisation *discrete, int ranks);

/* So small a job is not worth spreading: its groups are as small as memory allows. */
cq_workload cq_trial_workload(const cq_discretisation *trial, int ranks);

/* Peak bytes on the rank that needs most. */
double cq_memory_per_rank(const cq_workload *work, int group_count);

/* Whether memory is so short that typical measures of the solver are too rough a guide. */
bool cq_needs_measures(const cq_workload *work, double memory_per_rank);

/* The solves of a short last round, if it pays to merge groups for them; otherwise 0. */
size_t cq_shared_solve_count(const cq_workload *work, int group_count);

/* As many groups as fit in memory and have a solve to do, unless the deck says otherwise. */
int cq_group_count(const cq_workload *work, double memory_per_rank);

/* Bad input, with the key to change, if these groups do not fit. */
cq_status cq_check_memory(const cq_problem *problem, const cq_workload *work, int group_count,
                          double memory_per_rank, cq_error *error);
