#include "run/solves.h"

#include "base/blas.h"
#include "parallel/alarm.h"
#include "parallel/scatter.h"

/* Of the memory that the forecast leaves: what a solver may take when it is hard pressed. */
#define SPARE_SHARE 0.5

typedef struct solving {
    cq_job *job;
    const cq_discretisation *discrete;
    const cq_workload *work;
    cq_checkpoint *checkpoint;
    cq_densities *densities;
    cq_complex *data; /* transformed, as [slot][functional] */
    cq_complex *right_side, *solution;
    unsigned long regularised_count;
} solving;

static cq_status deal_here(cq_pool *pool, const cq_groups *groups, const bool *done,
                           cq_densities *densities, cq_error *error) {
    CQ_TRY(cq_deal_create(pool, groups, densities->discrete->plan.layout.solve_count, done,
                          &densities->deal, error));
    CQ_ALLOCATE(pool, densities->values,
                densities->deal.own_count * densities->discrete->equation->basis->count, error);
    return CQWAVE_OK;
}

cq_status cq_deal_solves(cq_pool *pool, const cq_job *job, const cq_discretisation *discrete,
                         int group_count, const bool *done, cq_densities *densities,
                         cq_error *error) {
    cq_groups *groups;
    *densities = (cq_densities){.discrete = discrete};
    CQ_TRY(cq_groups_create(pool, job->comm, group_count, &groups, error));
    return cq_agree(job->comm, deal_here(pool, groups, done, densities, error), error);
}

static cq_status allocate(cq_pool *pool, solving *state, cq_error *error) {
    const cq_equation *equation = state->discrete->equation;
    CQ_ALLOCATE(pool, state->data, state->densities->deal.own_count * equation->data.count, error);
    CQ_ALLOCATE(pool, state->right_side, equation->matrix->row_count, error);
    CQ_ALLOCATE(pool, state->solution, equation->basis->count, error);
    return CQWAVE_OK;
}

/* Collective over the group, whose members all have the solution. */
static cq_status solve_for_errors(const solving *state, cq_solver *solver, cq_frequency frequency,
                                  cq_complex *density, cq_error *error) {
    const cq_equation *equation = state->discrete->equation;
    const cq_error_solves *further = equation->error_solves;
    for (size_t i = 0; further && i < further->count; i++) {
        further->right_side(equation, frequency, i, density, state->right_side);
        CQ_TRY(state->work->solver->solve(solver, 1, state->right_side,
                                          density + (i + 1) * equation->matrix->column_count,
                                          error));
    }
    return CQWAVE_OK;
}

/* Collective over the group; only saving can fail on one of its ranks alone. */
static cq_status solve_one(solving *state, const cq_groups *groups, cq_solver *solver, size_t solve,
                           cq_error *error) {
    const cq_equation *equation = state->discrete->equation;
    const cq_frequency frequency = cq_plan_frequency(&state->discrete->plan, solve);
    const cq_deal *deal = &state->densities->deal;
    const size_t slot = deal->places[solve] % deal->slot_count;
    const int home = (int)(deal->places[solve] / deal->slot_count);
    if (home == groups->rank) {
        equation->right_side(equation, frequency, state->data + slot * equation->data.count,
                             state->right_side);
    }
    MPI_Bcast(state->right_side, cq_narrow(2 * equation->matrix->row_count), MPI_DOUBLE,
              home - (groups->rank - groups->member), groups->comm);
    CQ_TRY(state->work->solver->prepare(solver, frequency, error));
    cq_job_lap(state->job, CQWAVE_PHASE_ASSEMBLE);
    cq_complex *density =
        home == groups->rank ? cq_density_in(state->densities, slot) : state->solution;
    CQ_TRY(state->work->solver->solve(solver, 1, state->right_side, density, error));
    CQ_TRY(solve_for_errors(state, solver, frequency, density, error));
    cq_job_lap(state->job, CQWAVE_PHASE_SOLVE);
    state->regularised_count += home == groups->rank && solver->regularised;
    if (home == groups->rank && state->checkpoint) {
        CQ_TRY(cq_checkpoint_save(state->checkpoint, solve, density, error));
        cq_job_lap(state->job, CQWAVE_PHASE_CHECKPOINT);
    }
    return CQWAVE_OK;
}

/* Every group of `groups` takes one solve a round, from position `first` of the deal to `end`. */
static cq_status work_through(solving *state, const cq_groups *groups, size_t first, size_t end,
                              cq_error *error) {
    CQ_SCRATCH(scratch);
    const cq_deal *deal = &state->densities->deal;
    const double planned = cq_memory_per_rank(state->work, groups->count);
    const cq_sweep sweep = {
        &state->discrete->plan, cq_divide_up(deal->solve_count, (size_t)groups->count),
        SPARE_SHARE * fmax(state->job->memory_per_rank - planned, 0), state->job->trying};
    cq_solver *solver;
    cq_expect_solves(state->discrete,
                     cq_divide_up(deal->pending_count, (size_t)deal->groups->count));
    CQ_TRY_ALL(groups->all,
               state->work->solver->create(&scratch, groups->comm,
                                           state->discrete->equation->matrix, state->work->system,
                                           sweep, &solver, error),
               error);
    cq_alarm alarm = cq_alarm_open(groups->all);
    cq_status status = CQWAVE_OK;
    for (size_t position = first;; position += (size_t)groups->count) {
        const size_t done = deal->solve_count - deal->pending_count + cq_min(position, end);
        cq_job_progress(state->job, CQWAVE_PHASE_SOLVE, done, deal->solve_count);
        status = status == CQWAVE_OK ? cq_job_go_on(state->job, error) : status;
        int ending = cq_alarm_poll(&alarm, status != CQWAVE_OK);
        MPI_Allreduce(MPI_IN_PLACE, &ending, 1, MPI_INT, MPI_LOR, groups->comm);
        if (ending || position >= end) {
            break;
        }
        status = solve_one(state, groups, solver, deal->order[position], error);
    }
    state->job->outgrew_rule = solver->outgrew_rule;
    cq_alarm_close(&alarm);
    cq_job_lap(state->job, CQWAVE_PHASE_WAIT);
    return cq_agree(groups->all, status, error);
}

cq_status cq_solve_pending(cq_job *job, cq_workload work, cq_checkpoint *checkpoint,
                           cq_densities *densities, cq_error *error) {
    const cq_discretisation *discrete = densities->discrete;
    const cq_deal *deal = &densities->deal;
    if (deal->pending_count == 0) {
        return CQWAVE_OK;
    }
    CQ_SCRATCH(scratch);
    solving state = {job, discrete, &work, checkpoint, .densities = densities};
    CQ_TRY_ALL(job->comm, allocate(&scratch, &state, error), error);
    const cq_data_sampler data = cq_data_sampler_of(discrete->problem, discrete->equation->data);
    CQ_TRY(cq_scatter_spectra(deal, discrete->problem->transform_ranks, &discrete->plan, &data.base,
                              state.data, error));
    cq_job_lap(job, CQWAVE_PHASE_TRANSFORM);

    work.solves = deal->pending_count;
    const size_t shared = cq_shared_solve_count(&work, deal->groups->count);
    const size_t in_rounds = deal->pending_count - shared;
    CQ_TRY(work_through(&state, deal->groups, deal->seat, in_rounds, error));
    if (shared > 0) {
        cq_groups *merged;
        CQ_TRY(cq_groups_merge(&scratch, deal->groups, (int)shared, &merged, error));
        CQ_TRY(work_through(&state, merged, in_rounds + (size_t)merged->index, deal->pending_count,
                            error));
    }
    MPI_Allreduce(MPI_IN_PLACE, &state.regularised_count, 1, MPI_UNSIGNED_LONG, MPI_SUM, job->comm);
    densities->regularised_count = state.regularised_count;
    return CQWAVE_OK;
}
