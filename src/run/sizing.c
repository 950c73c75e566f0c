#include "run/sizing.h"

#include "adapt/compression.h"
#include "adapt/trial_error.h"
#include "base/blas.h"
#include "run/panel_lists.h"
#include "run/residuals.h"
#include "run/solver_choice.h"
#include "run/solves.h"

typedef struct trials {
    cq_job job; /* a copy with a clock of its own, so that all its time counts as planning */
    cq_discretisation discrete;
    const cq_trial_weights *weights;
    double level;
    cq_solver_choice preferred;
} trials;

/* What rank 0 tells the others: the sizes to try next, or its choice. */
typedef struct call {
    bool final;
    cq_size_choice choice;
} call;

/* `blames` is null on all ranks but the first. */
static cq_status find_blames(const trials *state, const cq_densities *densities,
                             cq_panel_blame *blames, cq_error *error) {
    CQ_SCRATCH(scratch);
    const cq_discretisation *trial = densities->discrete;
    const size_t count = trial->choice.sizes.high_order.count;
    cq_panel_blame *own = cq_pool_allocate(&scratch, count, sizeof *own, error);
    CQ_TRY_ALL(state->job.comm, own ? CQWAVE_OK : CQWAVE_FAILURE, error);
    for (size_t slot = 0; slot < densities->deal.own_count; slot++) {
        cq_blame_panels(trial, state->weights, densities->deal.own_solves[slot],
                        cq_density_in(densities, slot), own);
    }
    static_assert(sizeof *own == 3 * sizeof(double), "a blame is reduced as doubles");
    MPI_Reduce(own, blames, cq_narrow(count * sizeof *own / sizeof(double)), MPI_DOUBLE, MPI_MAX, 0,
               state->job.comm);
    return CQWAVE_OK;
}

static cq_status run_trial(trials *state, cq_space_sizes sizes, double *found,
                           cq_panel_blame *blames, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_job *job = &state->job;
    cq_discretisation trial = state->discrete;
    cq_densities densities;
    cq_residuals residuals;
    double accuracies[CQ_MOST_TRIAL_SOLVES];
    CQ_TRY(cq_share_panels(&scratch, job, &sizes.high_order, error));
    trial.choice.sizes = sizes;
    trial.choice.sizes.on_trial = true;
    CQ_TRY(cq_set_up_solver(&scratch, job, state->preferred, &trial, error));
    for (size_t solve = 0; solve < CQ_MOST_TRIAL_SOLVES; solve++) {
        accuracies[solve] = cq_trial_accuracy(&trial);
    }
    const bool compressed = trial.choice.sizes.solver == CQ_COMPRESSED;
    trial.plan.layout.accuracies = compressed ? accuracies : NULL;
    trial.plan.layout.reach = compressed ? cq_trial_reach(&trial) : 0;
    const cq_workload work = cq_trial_workload(&trial, job->ranks);
    const int group_count = cq_group_count(&work, job->memory_per_rank);
    CQ_TRY(cq_check_memory(trial.problem, &work, group_count, job->memory_per_rank, error));
    CQ_TRY(cq_deal_solves(&scratch, job, &trial, group_count, NULL, &densities, error));
    CQ_TRY(cq_solve_pending(job, work, NULL, &densities, error));
    CQ_TRY(cq_find_residuals(&scratch, job, &densities, &residuals, error));
    cq_trial_findings findings = {0};
    for (size_t slot = 0; slot < densities.deal.own_count; slot++) {
        cq_examine_trial(&trial, state->weights, densities.deal.own_solves[slot],
                         cq_density_in(&densities, slot), cq_spectra_slot(&residuals.misfits, slot),
                         cq_spectra_slot(&residuals.radiated, slot),
                         cq_spectra_slot(&residuals.fields, slot), &findings);
    }
    MPI_Allreduce(MPI_IN_PLACE, &findings, sizeof findings / sizeof(double), MPI_DOUBLE, MPI_MAX,
                  job->comm);
    state->level = cq_trial_level(&trial, findings);
    *found = cq_trial_error(&trial, findings) * (compressed ? CQ_COMPRESSION_MARGIN : 1);
    return sizes.high_order.count > 0 ? find_blames(state, &densities, blames, error) : CQWAVE_OK;
}

static cq_status call_panel_trial(void *context, cq_space_sizes sizes, double *found,
                                  cq_panel_blame *blames, cq_error *error) {
    trials *state = context;
    call next = {.choice.sizes = sizes};
    MPI_Bcast(&next, sizeof next, MPI_BYTE, 0, state->job.comm);
    return run_trial(state, sizes, found, blames, error);
}

static cq_status call_trial(void *context, cq_space_sizes sizes, double *found, cq_error *error) {
    return call_panel_trial(context, sizes, found, NULL, error);
}

cq_status cq_search_sizes(cq_pool *pool, const cq_job *job, const cq_discretisation *trial,
                          const cq_trial_weights *weights, cq_solver_choice preferred,
                          cq_discretisation *run, cq_error *error) {
    trials state = {*job, *trial, weights, run->level, preferred};
    state.job.trying = true;
    call next = {.final = true};
    cq_status status = CQWAVE_OK;
    if (job->rank == 0) {
        cq_size_search search =
            cq_trial_search(trial, run->plan.layout.solve_count, preferred, call_trial, &state);
        search.panel_trial = call_panel_trial;
        search.pool = pool;
        status = trial->problem->method->choose_sizes(&search, &next.choice, error);
    }
    for (;;) {
        MPI_Bcast(&next, sizeof next, MPI_BYTE, 0, job->comm);
        if (next.final) {
            run->choice = next.choice;
            run->choice.held_by_data = trial->choice.held_by_data;
            run->level = state.level;
            CQ_TRY_ALL(job->comm, status, error);
            return cq_share_panels(pool, job, &run->choice.sizes.high_order, error);
        }
        double found;
        run_trial(&state, next.choice.sizes, &found, NULL, error); /* rank 0 gets the same status */
    }
}
