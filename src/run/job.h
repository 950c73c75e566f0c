/* The ranks that run a flow, and what they tell their caller meanwhile.
 *
 * Throughout this folder, a function that takes a job is collective and returns one status on all
 * ranks, unless it says otherwise. Those below are not collective, but for the first and the last.
 */
#pragma once

#include "adapt/warnings.h"
#include "cqwave.h"
#include "parallel/agree.h"
#include "problem/degrees.h"

typedef struct cq_trial_watcher {
    cqwave_trial_progress *function; /* null for none */
    void *context;
} cq_trial_watcher;

typedef struct cq_capacity {
    int ranks;
    double memory_per_rank;
} cq_capacity;

typedef struct cq_job {
    MPI_Comm comm;
    int rank, ranks;
    double memory_per_rank;
    cq_capacity meant_for;  /* these two, unless a run is planned for others; rank 0's counts */
    cqwave_options options; /* with callbacks on rank 0 alone */
    cq_trial_watcher trial_watcher;
    bool trying;       /* its solves are trials of sizes */
    bool outgrew_rule; /* this rank's last solver did, as in linear/solver.h */
    cq_warnings warnings;
    const char *solver; /* as cqwave_solution_solver has it, once it is chosen */
    bool exact_delays;  /* likewise */
    cq_degrees degrees; /* likewise */
    double seconds[CQWAVE_PHASE_COUNT];
    double start_time, lap_time;
} cq_job;

/* On a copy of `comm`. `options` may be null. Releasing the pool is collective too. */
cq_status cq_job_create(cq_pool *pool, MPI_Comm comm, const cqwave_options *options, cq_job **job,
                        cq_error *error);

/* Books the time since the last lap to a phase. */
void cq_job_lap(cq_job *job, cqwave_phase phase);

/* CQWAVE_STOPPED once the caller has asked for that. */
cq_status cq_job_go_on(const cq_job *job, cq_error *error);

/* Ranks keep about the same pace, so rank 0 speaks for all. That of trials
 * goes to their watcher alone: the options' callback may take any progress for a solve's. */
void cq_job_progress(const cq_job *job, cqwave_phase phase, size_t done, size_t total);

/* Puts the times, the memory and the warnings in the report. */
void cq_job_finish(cq_job *job, cqwave_report *report);
