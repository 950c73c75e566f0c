#include "adapt/forecast.h"

#include "adapt/loud_points.h"
#include "linear/compressed.h"
#include "parallel/groups.h"
#include "result/checkpoint.h"
#include "result/result.h"

/* Assumed, not measured. */
#define START_SECONDS 0.1
#define DISK_BYTES_PER_SECOND 1.5e9
#define MEMORY_BYTES_PER_SECOND 1.5e10
#define FILE_SECONDS 0.01
#define METADATA_BYTES 20e3
/* Marching's weights are transformed from strided memory, which is this much slower. */
#define STRIDED 6
/* A marching step's solve, in lags of the sum over the past. */
#define LAGS_PER_SOLVE 8

double cq_predict_result_bytes(const cq_workload *work, const cq_basis *basis,
                               bool stores_density) {
    const double unknowns = (double)work->system.columns;
    const double frames = (double)work->frames;
    const double signals =
        (double)(1 + 3 * work->probes + work->directions) * ((double)work->steps + 1);
    const double snapshots = work->pixels * (3 * frames + 5); /* three fields, and the mesh */
    const double surface = basis->panels ? unknowns * (9 + fmax(frames, CQ_SURFACE_TIMES)) : 0;
    const double points = 3 * ((double)(work->system.rows + work->probes) + unknowns);
    const double densities = stores_density ? 2 * (double)basis->count * (double)work->solves : 0;
    return METADATA_BYTES + work->pixels +
           sizeof(double) * (signals + snapshots + surface + points + densities);
}

double cq_predict_checkpoint_bytes(const cq_workload *work, const cq_basis *basis) {
    const size_t pages = cq_divide_up(sizeof(cq_complex) * basis->count, CQ_CHECKPOINT_PAGE);
    return work->marching ? 0 : CQ_CHECKPOINT_PAGE * (double)pages * (double)work->solves;
}

static void add_rounds(const cq_workload *work, const cq_rates *rates, int group_size,
                       double rounds, double *seconds) {
    const cq_solver_times times =
        work->solver->cost(work->system, group_size, &rates->solver).times;
    seconds[CQWAVE_PHASE_ASSEMBLE] +=
        times.setup + rounds * times.assembly + fmin(rounds, times.early_solves) * times.early;
    seconds[CQWAVE_PHASE_SOLVE] += rounds * times.solve;
}

double cq_predict_seconds(const cq_workload *work, int group_count, const cq_rates *rates,
                          cq_overheads overheads, double seconds[CQWAVE_PHASE_COUNT]) {
    const size_t ranks = (size_t)work->ranks;
    const int group_size = work->ranks / group_count;
    const size_t shared = cq_shared_solve_count(work, group_count);
    const double slots = (double)cq_deal_slot_count(work->ranks, group_count, work->solves);
    const double rows = (double)work->system.rows;
    const double unknowns = (double)work->system.columns;
    const size_t examined = cq_examined_count(work->residual_points, work->solves,
                                              work->solver == &cq_compressed_solver);
    const double misfit_passes = examined < work->residual_points ? 2 : 1;
    const double signals =
        (double)(cq_divide_up(work->probes, ranks) + cq_divide_up(work->directions, ranks));

    memset(seconds, 0, CQWAVE_PHASE_COUNT * sizeof *seconds);
    seconds[CQWAVE_PHASE_PLAN] = START_SECONDS + overheads.planning_seconds;
    seconds[CQWAVE_PHASE_TRANSFORM] = ((double)work->data_rows * rates->row +
                                       (double)work->residual_data_rows * rates->residual_row) /
                                      (double)cq_min((size_t)overheads.transform_ranks, ranks);
    add_rounds(work, rates, group_size,
               (double)cq_divide_up(work->solves - shared, (size_t)group_count), seconds);
    if (shared > 0) {
        add_rounds(work, rates, group_size * (group_count / (int)shared), 1, seconds);
    }
    if (work->marching) {
        const double steps = work->period / 2;
        const double own_entries = rows * unknowns / (double)ranks;
        seconds[CQWAVE_PHASE_ASSEMBLE] += STRIDED * own_entries * rates->coarse_signal;
        seconds[CQWAVE_PHASE_SOLVE] = steps * (steps / 2 + LAGS_PER_SOLVE) * own_entries *
                                      sizeof(double) / MEMORY_BYTES_PER_SECOND;
    }
    seconds[CQWAVE_PHASE_RECEIVERS] = slots * (misfit_passes * rates->misfit + rates->receivers);
    seconds[CQWAVE_PHASE_INVERT] =
        signals * rates->signal + (double)examined / (double)ranks * rates->coarse_signal;
    seconds[CQWAVE_PHASE_WRITE] = FILE_SECONDS + overheads.result_bytes / DISK_BYTES_PER_SECOND;
    double total = 0;
    for (int phase = 0; phase < CQWAVE_PHASE_COUNT; phase++) {
        total += seconds[phase];
    }
    return total;
}
