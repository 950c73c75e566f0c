/* One solve per frequency. Groups work through their own lists, and wait for no other group. */
#include <string.h>

#include "base/blas.h"
#include "parallel/alarm.h"
#include "parallel/machine.h"
#include "parallel/matrix.h"
#include "parallel/scatter.h"
#include "solver/resources.h"

typedef struct solver {
    cq_run *run;
    cq_system *system;
    bool is_trial;
    const cq_groups *groups;
    cq_matrix *matrix;
    cq_complex *right_sides; /* [slot][row] */
    cq_complex *right_side, *solution;
    unsigned long regularised_count;
} solver;

static cq_status deal_here(cq_pool *pool, const cq_groups *groups, const bool *done,
                           cq_system *system, cq_error *error) {
    const size_t solve_count = system->plan.layout.solve_count;
    CQ_TRY(cq_deal_create(pool, groups, solve_count, done, &system->deal, error));

    CQ_ALLOCATE(pool, system->densities, system->deal.own_count * system->space->unknown_count,
                error);
    return CQWAVE_OK;
}

cq_status cq_deal_solves(cq_pool *pool, const cq_run *run, int group_count, const bool *done,
                         cq_system *system, cq_error *error) {
    cq_groups *groups;
    CQ_TRY(cq_groups_create(pool, run->comm, group_count, &groups, error));
    return cq_agree(run->comm, deal_here(pool, groups, done, system, error), error);
}

static cq_status allocate(cq_pool *pool, solver *state, cq_error *error) {
    const cq_space *space = state->system->space;
    const cq_deal *deal = &state->system->deal;

    CQ_ALLOCATE(pool, state->right_sides, deal->own_count * space->row_count, error);
    CQ_ALLOCATE(pool, state->right_side, space->row_count, error);
    CQ_ALLOCATE(pool, state->solution, space->unknown_count, error);
    return CQWAVE_OK;
}

static void lap(const solver *state, cqwave_phase phase) {
    cq_run_lap(state->run, state->is_trial ? CQWAVE_PHASE_PLAN : phase);
}

static cq_status assemble_and_solve(solver *state, bool regularised, bool *useful,
                                    cq_error *error) {
    cq_space *space = state->system->space;
    const cq_block block = cq_matrix_begin(state->matrix, regularised);
    const cq_status filled = space->operations->fill(space, state->run->kernel, &block, error);
    CQ_TRY(cq_agree(state->groups->comm, filled, error));
    lap(state, CQWAVE_PHASE_ASSEMBLE);
    const unsigned arithmetic = cq_machine_flush_subnormals();
    *useful = cq_matrix_solve(state->matrix, state->right_side, state->solution);
    cq_machine_restore_subnormals(arithmetic);
    lap(state, CQWAVE_PHASE_SOLVE);
    return CQWAVE_OK;
}

/* Collective over the group; only saving can fail on one of its ranks alone. */
static cq_status solve_one(solver *state, size_t solve, cq_error *error) {
    const cq_system *system = state->system;
    const cq_groups *groups = state->groups;
    const size_t rows = system->space->row_count;
    const size_t unknowns = system->space->unknown_count;
    const size_t slot = system->deal.places[solve] % system->deal.slot_count;
    const int home = (int)(system->deal.places[solve] / system->deal.slot_count);
    if (home == groups->rank) {
        memcpy(state->right_side, state->right_sides + slot * rows, rows * sizeof(cq_complex));
    }
    MPI_Bcast(state->right_side, cq_narrow(2 * rows), MPI_DOUBLE,
              home - (groups->rank - groups->member), groups->comm);

    bool useful;
    cq_tune(state->run, system, solve);
    CQ_TRY(assemble_and_solve(state, false, &useful, error));
    if (!useful && system->space->least_squares) {
        state->regularised_count += home == groups->rank;
        CQ_TRY(assemble_and_solve(state, true, &useful, error));
    }
    if (!useful) {
        const cq_complex s = cq_plan_frequency(&system->plan, solve).s;
        return CQ_FAILURE(error, "the system at s = %g%+gi has no finite solution", creal(s),
                          cimag(s));
    }
    if (home == groups->rank) {
        memcpy(system->densities + slot * unknowns, state->solution, unknowns * sizeof(cq_complex));
        if (state->run->checkpoint && !state->is_trial) {
            CQ_TRY(cq_checkpoint_save(state->run->checkpoint, solve, state->solution, error));
            state->run->has_saved = true;
            lap(state, CQWAVE_PHASE_CHECKPOINT);
        }
    }
    return CQWAVE_OK;
}

/* Every group of `groups` takes one solve a round, from position `first` of the deal to `end`. */
static cq_status work_through(solver *state, const cq_groups *groups, size_t first, size_t end,
                              cq_error *error) {
    CQ_SCRATCH(scratch);
    const cq_deal *deal = &state->system->deal;
    const cq_space *space = state->system->space;
    state->groups = groups;
    CQ_TRY(cq_agree(groups->all,
                    cq_matrix_create(&scratch, groups, space->row_count, space->unknown_count,
                                     space->least_squares, &state->matrix, error),
                    error));
    cq_alarm alarm = cq_alarm_open(groups->all);
    cq_status status = CQWAVE_OK;
    for (size_t position = first;; position += (size_t)groups->count) {
        if (!state->is_trial) {
            const size_t done = deal->solve_count - deal->pending_count + cq_min(position, end);
            cq_run_progress(state->run, CQWAVE_PHASE_SOLVE, done, deal->solve_count);
        }
        status = status == CQWAVE_OK ? cq_run_go_on(state->run, error) : status;
        int ending = cq_alarm_poll(&alarm, status != CQWAVE_OK);
        MPI_Allreduce(MPI_IN_PLACE, &ending, 1, MPI_INT, MPI_LOR, groups->comm);
        if (ending || position >= end) {
            break;
        }
        status = solve_one(state, deal->order[position], error);
    }
    cq_alarm_close(&alarm);
    lap(state, CQWAVE_PHASE_WAIT);
    return cq_agree(groups->all, status, error);
}

cq_status cq_solve_densities(cq_run *run, cq_system *system, cq_error *error) {
    const cq_deal *deal = &system->deal;
    if (deal->pending_count == 0) {
        return CQWAVE_OK;
    }
    CQ_SCRATCH(scratch);
    solver state = {run, system, .is_trial = system != &run->system};
    CQ_TRY(cq_agree(run->comm, allocate(&scratch, &state, error), error));
    const cq_trace_sampler rows = cq_row_sampler(run->data, system->space);
    CQ_TRY(cq_scatter_spectra(deal, run->problem->transform_ranks, &system->plan, &rows.base,
                              state.right_sides, error));
    lap(&state, CQWAVE_PHASE_TRANSFORM);

    cq_workload work = cq_workload_of(run, system);
    work.solves = deal->pending_count;
    const size_t shared = state.is_trial ? 0 : cq_shared_solve_count(&work, deal->groups->count);
    const size_t in_rounds = deal->pending_count - shared;
    CQ_TRY(work_through(&state, deal->groups, deal->seat, in_rounds, error));
    if (shared > 0) {
        cq_groups *merged;
        CQ_TRY(cq_groups_merge(&scratch, deal->groups, (int)shared, &merged, error));
        CQ_TRY(work_through(&state, merged, in_rounds + (size_t)merged->index, deal->pending_count,
                            error));
    }
    MPI_Allreduce(MPI_IN_PLACE, &state.regularised_count, 1, MPI_UNSIGNED_LONG, MPI_SUM, run->comm);
    run->report.solves_regularised = state.regularised_count;
    return CQWAVE_OK;
}
