/* Predicts a run's memory, files and time without making it. */
#include <stdlib.h>

#include "parallel/machine.h"
#include "solver/flow.h"
#include "solver/rates.h"
#include "solver/residual.h"
#include "solver/resources.h"

/* Assumed, not measured. */
#define START_SECONDS 0.1
#define DISK_BYTES_PER_SECOND 1.5e9
#define MEMORY_BYTES_PER_SECOND 1.5e10
#define FILE_SECONDS 0.01

typedef struct owned_forecast {
    cqwave_forecast forecast;
    cq_pool pool;
    double seconds[CQWAVE_PHASE_COUNT];
    const char *warnings[CQ_MOST_WARNINGS];
} owned_forecast;

static cq_status plan_only(cq_pool *pool, cq_run *run, const cqwave_problem *description,
                           const char *stored_path, cq_error *error) {
    (void)pool;
    (void)stored_path;
    CQ_TRY(cq_read_problem(run, description->settings, description->own_data, error));
    CQ_TRY(cq_survey_data(run, error));
    CQ_TRY(cq_make_plan(run, NULL, error));
    CQ_TRY(cq_choose_sizes(run, NULL, error));
    CQ_TRY(cq_discretise(run, error));
    cq_run_lap(run, CQWAVE_PHASE_PLAN);
    return cq_warn_early(run, error);
}

static void predict_files(const cq_workload *work, const cq_space *space,
                          cqwave_forecast *forecast) {
    const cq_problem *problem = work->problem;
    const cq_snapshot_grid *grid = &problem->snapshots;
    const double unknowns = (double)work->unknowns;
    const double signals = (double)(1 + 3 * problem->probe_count + problem->direction_count);
    const double pixels = (double)grid->column_count * (double)grid->row_count;
    const double surface = space->panels ? unknowns * (9 + fmax((double)grid->time_count, 8)) : 0;
    const double doubles = signals * ((double)problem->time.steps + 1) +
                           pixels * (grid->time_count ? 3 * (double)grid->time_count + 5 : 0) +
                           surface +
                           3 * ((double)work->rows + unknowns + (double)problem->probe_count);
    const double density_bytes = sizeof(cq_complex) * unknowns;
    forecast->output_bytes = 20e3 + sizeof(double) * doubles + pixels +
                             (problem->store_density ? density_bytes * (double)work->solves : 0);
    forecast->checkpoint_bytes =
        problem->time.marching ? 0 : 4096 * ceil(density_bytes / 4096) * (double)work->solves;
}

/* Fills the seconds of each phase, and returns their sum. */
static double predict_phases(const cq_run *run, const cq_workload *work, int group_count,
                             const cq_rates *rates, double output_bytes, double *seconds) {
    const cq_problem *problem = work->problem;
    const size_t ranks = (size_t)work->ranks;
    const int group_size = work->ranks / group_count;
    const size_t shared = cq_shared_solve_count(work, group_count);
    const int merged_size = shared ? group_size * (group_count / (int)shared) : 0;
    const double turns = (double)cq_divide_up(work->solves - shared, (size_t)group_count);
    const double slots = (double)cq_deal_slot_count(work->ranks, group_count, work->solves);
    const double rows = (double)work->rows;
    const double unknowns = (double)work->unknowns;
    const double checks = (double)work->checks;
    const cq_snapshot_grid *grid = &problem->snapshots;
    const double pixels =
        grid->time_count ? (double)grid->column_count * (double)grid->row_count : 0;
    const double witnesses = (double)cq_min(problem->probe_count, CQ_MOST_WITNESSES);
    const double points = (double)(problem->probe_count + problem->direction_count) + pixels +
                          witnesses * (1 + 2 * checks / unknowns);
    const double signals = (double)(cq_divide_up(problem->probe_count, ranks) +
                                    cq_divide_up(problem->direction_count, ranks));

    seconds[CQWAVE_PHASE_PLAN] = START_SECONDS + run->seconds[CQWAVE_PHASE_PLAN];
    seconds[CQWAVE_PHASE_TRANSFORM] = (rows * rates->row + checks * rates->check_row) /
                                      (double)cq_min((size_t)problem->transform_ranks, ranks);
    seconds[CQWAVE_PHASE_ASSEMBLE] = (rates->first_fill + turns * rates->fill) / group_size;
    seconds[CQWAVE_PHASE_SOLVE] = turns * cq_group_seconds(rates->factor, unknowns, group_size);
    if (shared > 0) {
        seconds[CQWAVE_PHASE_ASSEMBLE] += (rates->first_fill + rates->fill) / merged_size;
        seconds[CQWAVE_PHASE_SOLVE] += cq_group_seconds(rates->factor, unknowns, merged_size);
    }
    seconds[CQWAVE_PHASE_RECEIVERS] = slots * (rates->check + points * rates->field);
    seconds[CQWAVE_PHASE_INVERT] = signals * rates->signal + checks / (double)ranks * rates->misfit;
    if (problem->time.marching) {
        const double steps = work->period / 2;
        const double own_entries = rows * unknowns / (double)ranks;
        seconds[CQWAVE_PHASE_ASSEMBLE] += 6 * own_entries * rates->misfit; /* strided, so slower */
        seconds[CQWAVE_PHASE_SOLVE] =
            steps * (steps / 2 + 8) * own_entries * sizeof(double) / MEMORY_BYTES_PER_SECOND;
    }
    seconds[CQWAVE_PHASE_WRITE] = FILE_SECONDS + output_bytes / DISK_BYTES_PER_SECOND;
    double total = 0;
    for (int phase = 0; phase < CQWAVE_PHASE_COUNT; phase++) {
        total += seconds[phase];
    }
    return total;
}

static cq_status predict(cq_run *run, int ranks, double memory_per_rank, owned_forecast *made,
                         cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_rates rates = {0};
    cq_status status = cq_machine_limit_threads(&scratch, error);
    if (status == CQWAVE_OK && run->rank == 0) {
        status = cq_measure_rates(run, &rates, error);
    }
    CQ_TRY(cq_agree(run->comm, status, error));
    MPI_Bcast(&rates, sizeof rates, MPI_BYTE, 0, run->comm);
    MPI_Bcast(run->seconds, CQWAVE_PHASE_COUNT, MPI_DOUBLE, 0, run->comm);

    cq_workload work = cq_workload_of(run, &run->system);
    work.ranks = ranks;
    if (memory_per_rank == 0) {
        const int cores = cq_machine_core_count();
        memory_per_rank = cq_machine_memory_share(ranks < cores ? ranks : cores);
        MPI_Bcast(&memory_per_rank, 1, MPI_DOUBLE, 0, run->comm);
    }
    const int group_count = cq_group_count(&work, memory_per_rank);
    cqwave_forecast *forecast = &made->forecast;
    forecast->memory_per_rank = cq_memory_per_rank(&work, group_count);
    predict_files(&work, run->system.space, forecast);
    cq_workload alone = work;
    alone.ranks = 1;
    const double bytes = forecast->output_bytes;
    forecast->one_rank_seconds = predict_phases(run, &alone, 1, &rates, bytes, made->seconds);
    forecast->total_seconds = predict_phases(run, &work, group_count, &rates, bytes, made->seconds);

    /* The job may be meant for larger nodes than this one, so this is no error. */
    cq_error shortage;
    if (cq_check_memory(&work, group_count, memory_per_rank, &shortage) != CQWAVE_OK) {
        status = cq_run_warn(run, shortage.message, error);
    }
    for (size_t i = 0; i < run->report.warning_count && status == CQWAVE_OK; i++) {
        status = cq_format(&made->pool, &made->warnings[i], error, "%s", run->warnings[i]);
    }
    cq_announce(run, ranks, group_count);
    forecast->sizes = run->report.sizes;
    forecast->seconds = made->seconds;
    forecast->warnings = made->warnings;
    forecast->warning_count = run->report.warning_count;
    return cq_agree(run->comm, status, error);
}

cqwave_status cqwave_check(MPI_Comm comm, const cqwave_problem *problem, int ranks,
                           double memory_per_rank, cqwave_forecast **forecast,
                           cqwave_error *error) {
    *forecast = NULL;
    if (ranks < 1 || !(memory_per_rank >= 0)) {
        return CQ_BAD_INPUT(error, "a forecast needs one rank or more, and no negative memory");
    }
    cq_run *run;
    CQ_TRY(cq_run_flow(plan_only, comm, problem, NULL, NULL, &run, error));
    owned_forecast *made = calloc(1, sizeof *made);
    cq_status status = cq_agree(comm, made ? CQWAVE_OK : CQ_FAILURE(error, "out of memory"), error);
    if (status == CQWAVE_OK) {
        status = predict(run, ranks, memory_per_rank, made, error);
    }
    cqwave_solution_destroy(run);
    if (status == CQWAVE_OK) {
        *forecast = &made->forecast;
    } else {
        cqwave_forecast_destroy((cqwave_forecast *)made);
    }
    return status;
}

void cqwave_forecast_destroy(cqwave_forecast *forecast) {
    if (forecast) {
        cq_pool_release(&((owned_forecast *)forecast)->pool);
        free(forecast);
    }
}
