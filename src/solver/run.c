#include "solver/run.h"

#include <stdlib.h>
#include <string.h>

#include "base/blas.h"
#include "parallel/machine.h"
#include "result/signals.h"

const char *cqwave_phase_name(cqwave_phase phase) {
    static const char *const names[CQWAVE_PHASE_COUNT] = {"plan",      "transform",  "assemble",
                                                          "solve",     "checkpoint", "wait",
                                                          "receivers", "invert",     "write"};
    return (unsigned)phase < CQWAVE_PHASE_COUNT ? names[phase] : NULL;
}

cq_status cq_run_create(MPI_Comm comm, const cqwave_options *options, cq_run **run,
                        cq_error *error) {
    int started;
    int ended;
    MPI_Initialized(&started);
    MPI_Finalized(&ended);
    *run = NULL;
    if (!started || ended || comm == MPI_COMM_NULL) {
        return CQ_BAD_INPUT(error, "cqwave needs a communicator between MPI_Init and MPI_Finalize");
    }
    cq_run *made = calloc(1, sizeof *made);
    const cq_status status =
        cq_agree(comm, made ? CQWAVE_OK : CQ_FAILURE(error, "out of memory"), error);
    if (status != CQWAVE_OK) {
        free(made);
        return status;
    }
    *run = made;
    made->start_time = made->lap_time = MPI_Wtime();
    MPI_Comm_dup(comm, &made->comm);
    MPI_Comm_rank(comm, &made->rank);
    MPI_Comm_size(comm, &made->ranks);
    made->options = options ? *options : (cqwave_options){0};
    made->memory_per_rank = cq_machine_memory_per_rank(made->comm);
    made->report.warnings = made->warnings;
    made->report.seconds = made->seconds;
    return CQWAVE_OK;
}

void cqwave_solution_destroy(cqwave_solution *solution) {
    if (solution) {
        cq_pool_release(&solution->pool);
        MPI_Comm_free(&solution->comm);
        free(solution);
    }
}

void cq_run_lap(cq_run *run, cqwave_phase phase) {
    const double now = MPI_Wtime();
    run->seconds[phase] += now - run->lap_time;
    run->lap_time = now;
}

cq_status cq_run_warn(cq_run *run, const char *warning, cq_error *error) {
    if (run->report.warning_count == CQ_MOST_WARNINGS) {
        return CQWAVE_OK;
    }
    CQ_TRY(cq_format(&run->pool, &run->warnings[run->report.warning_count], error, "%s", warning));
    run->report.warning_count++;
    if (run->rank == 0 && run->options.warned) {
        run->options.warned(warning, run->options.context);
    }
    return CQWAVE_OK;
}

cq_status cq_run_go_on(const cq_run *run, cq_error *error) {
    if (run->options.stop && *run->options.stop) {
        cq_error_set(error, "stopped on request");
        return CQWAVE_STOPPED;
    }
    return CQWAVE_OK;
}

void cq_run_progress(const cq_run *run, cqwave_phase phase, size_t done, size_t total) {
    if (run->rank == 0 && run->options.progress && total > 0) {
        run->options.progress(phase, cq_min(done, total), total, run->options.context);
    }
}

cq_status cq_run_blame(const cq_run *run, cq_status status, const char *section, const char *key,
                       cq_error *error) {
    if (status == CQWAVE_BAD_INPUT) {
        cq_settings_blame(run->problem->settings, section, key, error);
    }
    return status;
}

const cqwave_report *cq_run_finish(cq_run *run) {
    cq_run_lap(run, CQWAVE_PHASE_WRITE);
    double largest[2] = {run->lap_time - run->start_time, cq_machine_peak_memory()};
    MPI_Allreduce(MPI_IN_PLACE, largest, 2, MPI_DOUBLE, MPI_MAX, run->comm);
    MPI_Allreduce(MPI_IN_PLACE, run->seconds, CQWAVE_PHASE_COUNT, MPI_DOUBLE, MPI_SUM, run->comm);
    for (int phase = 0; phase < CQWAVE_PHASE_COUNT; phase++) {
        run->seconds[phase] /= run->ranks;
    }
    run->report.total_seconds = largest[0];
    run->report.peak_memory = largest[1];
    return &run->report;
}

const cqwave_report *cqwave_solution_report(const cqwave_solution *solution) {
    return &solution->report;
}

static void add_own_signals(cq_share share, const double *own, cqwave_signals *signals) {
    for (size_t i = 0; i < share.count; i++) {
        for (size_t n = 0; n < signals->time_count; n++) {
            signals->values[n * signals->probe_count + share.first + i] +=
                own[i * signals->time_count + n];
        }
    }
}

cqwave_status cqwave_solution_signals(const cqwave_solution *solution, cqwave_field field,
                                      cqwave_signals **signals, cqwave_error *error) {
    *signals = NULL;
    if (solution->report.already_finished) {
        return CQ_BAD_INPUT(error, "nothing was solved: read the signals from the result file");
    }
    const cq_problem *problem = solution->problem;
    const cq_result *result = &solution->result;
    const size_t count = field == CQWAVE_FARFIELD ? problem->direction_count : problem->probe_count;
    cqwave_signals *made = NULL;
    const cq_status status = cq_agree(
        solution->comm, cq_signals_create(problem->time.steps + 1, count, &made, error), error);
    if (status != CQWAVE_OK) {
        cqwave_signals_destroy(made);
        return status;
    }
    const size_t size = made->time_count * count;
    memset(made->values, 0, size * sizeof *made->values);
    for (size_t n = 0; n < made->time_count; n++) {
        made->times[n] = problem->time.final * (double)n / (double)problem->time.steps;
    }
    if (field == CQWAVE_FARFIELD) {
        add_own_signals(result->directions, result->farfield, made);
    }
    if (field == CQWAVE_SCATTERED || field == CQWAVE_TOTAL) {
        add_own_signals(result->probes, result->scattered, made);
    }
    if (field == CQWAVE_INCIDENT || field == CQWAVE_TOTAL) {
        add_own_signals(result->probes, result->incident, made);
    }
    const size_t parcel = 1 << 24;
    for (size_t first = 0; first < size; first += parcel) {
        MPI_Allreduce(MPI_IN_PLACE, made->values + first, cq_narrow(cq_min(parcel, size - first)),
                      MPI_DOUBLE, MPI_SUM, solution->comm);
    }
    *signals = made;
    return CQWAVE_OK;
}
