/* Solving, evaluating and checking, and the handles that they give. */
#include <stdlib.h>

#include "api/problem.h"
#include "base/blas.h"
#include "parallel/machine.h"
#include "result/signals.h"
#include "run/check.h"
#include "run/evaluate.h"

struct cqwave_solution {
    cq_pool pool;
    cq_job *job;
    cq_outcome outcome;
};

typedef struct owned_forecast {
    cqwave_forecast forecast;
    cq_pool pool;
    double seconds[CQWAVE_PHASE_COUNT];
    cq_warnings warnings;
    cq_notes notes;
    const char *solver;
    bool exact_delays;
    cq_degrees degrees;
} owned_forecast;

const char *cqwave_phase_name(cqwave_phase phase) {
    return cq_phase_name(phase);
}

/* A handle of `size` bytes on every rank, or on none. */
static cq_status create_handle(MPI_Comm comm, size_t size, void **handle, cq_error *error) {
    int started;
    int ended;
    MPI_Initialized(&started);
    MPI_Finalized(&ended);
    if (!started || ended || comm == MPI_COMM_NULL) {
        return CQ_BAD_INPUT(error, "cqwave needs a communicator between MPI_Init and MPI_Finalize");
    }
    *handle = calloc(1, size);
    return cq_agree(comm, *handle ? CQWAVE_OK : CQ_FAILURE(error, "out of memory"), error);
}

/* Solves, or with a `stored_path` evaluates. */
static cq_status run_flow(MPI_Comm comm, const char *stored_path, const cqwave_problem *problem,
                          const cqwave_options *options, cqwave_solution *made, cq_error *error) {
    CQ_SCRATCH(scratch);
    CQ_TRY(cq_job_create(&made->pool, comm, options, &made->job, error));
    CQ_TRY_ALL(comm, cq_machine_limit_threads(&scratch, error), error);
    made->job->trial_watcher = problem->trial_watcher;
    made->outcome.report =
        (cqwave_report){.warnings = made->job->warnings.texts, .seconds = made->job->seconds};
    return stored_path ? cq_run_evaluate(&made->pool, made->job, stored_path, problem->settings,
                                         problem->own_data, &made->outcome, error)
                       : cq_run_solve(&made->pool, made->job, problem->settings, problem->own_data,
                                      &made->outcome, error);
}

static cq_status make_solution(MPI_Comm comm, const char *stored_path,
                               const cqwave_problem *problem, const cqwave_options *options,
                               cqwave_solution **solution, cq_error *error) {
    void *made = NULL;
    cq_status status = create_handle(comm, sizeof **solution, &made, error);
    if (status == CQWAVE_OK) {
        status = run_flow(comm, stored_path, problem, options, made, error);
    }
    *solution = status == CQWAVE_OK ? made : NULL;
    cqwave_solution_destroy(status == CQWAVE_OK ? NULL : made);
    return status;
}

cqwave_status cqwave_solve(MPI_Comm comm, const cqwave_problem *problem,
                           const cqwave_options *options, cqwave_solution **solution,
                           cqwave_error *error) {
    return make_solution(comm, NULL, problem, options, solution, error);
}

cqwave_status cqwave_evaluate(MPI_Comm comm, const char *stored_path,
                              const cqwave_problem *receivers, const cqwave_options *options,
                              cqwave_solution **solution, cqwave_error *error) {
    return make_solution(comm, stored_path ? stored_path : "", receivers, options, solution, error);
}

void cqwave_solution_destroy(cqwave_solution *solution) {
    if (solution) {
        cq_pool_release(&solution->pool);
        free(solution);
    }
}

const cqwave_report *cqwave_solution_report(const cqwave_solution *solution) {
    return &solution->outcome.report;
}

double cqwave_solution_reference_level(const cqwave_solution *solution) {
    return solution->outcome.verdict.reference_level;
}

int cqwave_solution_has_incident_wave(const cqwave_solution *solution) {
    const cq_problem *problem = solution->outcome.problem;
    return problem && problem->incident->waves;
}

const char *cqwave_solution_accuracy_limit(const cqwave_solution *solution) {
    const char *limit = solution->outcome.verdict.limit;
    return limit ? limit : "";
}

const char *cqwave_solution_solver(const cqwave_solution *solution) {
    return solution->job->solver ? solution->job->solver : "";
}

int cqwave_solution_has_exact_delays(const cqwave_solution *solution) {
    return solution->job->exact_delays;
}

void cqwave_solution_degrees(const cqwave_solution *solution, int *lowest, int *highest) {
    *lowest = solution->job->degrees.lowest;
    *highest = solution->job->degrees.highest;
}

static const char *note_at(const cq_notes *notes, size_t index) {
    return index < notes->count ? notes->lines[index] : NULL;
}

const char *cqwave_solution_note(const cqwave_solution *solution, size_t index) {
    const cq_problem *problem = solution->outcome.problem;
    return problem ? note_at(&cq_deck_of(problem)->notes, index) : NULL;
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
    const cq_outcome *outcome = &solution->outcome;
    if (outcome->report.already_finished) {
        return CQ_BAD_INPUT(error, "nothing was solved: read the signals from the result file");
    }
    const cq_problem *problem = outcome->problem;
    const cq_own_signals *own = field == CQWAVE_FARFIELD ? &outcome->farfield : &outcome->probes;
    const size_t count = field == CQWAVE_FARFIELD ? problem->direction_count : problem->probe_count;
    cqwave_signals *made = NULL;
    const cq_status status =
        cq_agree(solution->job->comm,
                 cq_signals_create(problem->time.steps + 1, count, &made, error), error);
    if (status != CQWAVE_OK) {
        cqwave_signals_destroy(made);
        return status;
    }
    const size_t size = made->time_count * count;
    for (size_t n = 0; n < made->time_count; n++) {
        made->times[n] = problem->time.final * (double)n / (double)problem->time.steps;
    }
    if (field != CQWAVE_INCIDENT) {
        add_own_signals(own->share, own->scattered, made);
    }
    if (field == CQWAVE_INCIDENT || field == CQWAVE_TOTAL) {
        add_own_signals(own->share, own->incident, made);
    }
    const size_t parcel = 1 << 24; /* MPI counts in int */
    for (size_t first = 0; first < size; first += parcel) {
        MPI_Allreduce(MPI_IN_PLACE, made->values + first, cq_narrow(cq_min(parcel, size - first)),
                      MPI_DOUBLE, MPI_SUM, solution->job->comm);
    }
    *signals = made;
    return CQWAVE_OK;
}

/* The job's communicator must not outlive the call, since a forecast is destroyed without MPI. */
static cq_status run_check(MPI_Comm comm, const cqwave_problem *problem, int ranks,
                           double memory_per_rank, owned_forecast *made, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_job *job;
    CQ_TRY(cq_job_create(&scratch, comm, NULL, &job, error));
    CQ_TRY_ALL(comm, cq_machine_limit_threads(&scratch, error), error);
    job->trial_watcher = problem->trial_watcher;
    job->warnings.pool = &made->pool;
    const int cores = cq_machine_core_count();
    job->meant_for = (cq_capacity){
        ranks, memory_per_rank > 0 ? memory_per_rank
                                   : cq_machine_memory_share(ranks < cores ? ranks : cores)};
    CQ_TRY(cq_run_check(job, problem->settings, problem->own_data, &made->forecast, made->seconds,
                        &made->notes, error));
    made->warnings = job->warnings;
    made->solver = job->solver;
    made->exact_delays = job->exact_delays;
    made->degrees = job->degrees;
    made->forecast.seconds = made->seconds;
    made->forecast.warnings = made->warnings.texts;
    made->forecast.warning_count = made->warnings.count;
    return CQWAVE_OK;
}

cqwave_status cqwave_check(MPI_Comm comm, const cqwave_problem *problem, int ranks,
                           double memory_per_rank, cqwave_forecast **forecast,
                           cqwave_error *error) {
    *forecast = NULL;
    if (ranks < 1 || !(memory_per_rank >= 0)) {
        return CQ_BAD_INPUT(error, "a forecast needs one rank or more, and no negative memory");
    }
    void *made = NULL;
    cq_status status = create_handle(comm, sizeof(owned_forecast), &made, error);
    if (status == CQWAVE_OK) {
        status = run_check(comm, problem, ranks, memory_per_rank, made, error);
    }
    *forecast = status == CQWAVE_OK ? made : NULL;
    cqwave_forecast_destroy(status == CQWAVE_OK ? NULL : made);
    return status;
}

const char *cqwave_forecast_solver(const cqwave_forecast *forecast) {
    return ((const owned_forecast *)forecast)->solver;
}

int cqwave_forecast_has_exact_delays(const cqwave_forecast *forecast) {
    return ((const owned_forecast *)forecast)->exact_delays;
}

void cqwave_forecast_degrees(const cqwave_forecast *forecast, int *lowest, int *highest) {
    const cq_degrees degrees = ((const owned_forecast *)forecast)->degrees;
    *lowest = degrees.lowest;
    *highest = degrees.highest;
}

const char *cqwave_forecast_note(const cqwave_forecast *forecast, size_t index) {
    return note_at(&((const owned_forecast *)forecast)->notes, index);
}

void cqwave_forecast_destroy(cqwave_forecast *forecast) {
    if (forecast) {
        cq_pool_release(&((owned_forecast *)forecast)->pool);
        free(forecast);
    }
}
