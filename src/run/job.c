#include "run/job.h"

#include "parallel/machine.h"

static void free_communicator(void *resource) {
    cq_job *job = resource;
    if (job->comm != MPI_COMM_NULL) {
        MPI_Comm_free(&job->comm);
    }
}

static cq_status allocate(cq_pool *pool, cq_job **job, cq_error *error) {
    CQ_ALLOCATE(pool, *job, 1, error);
    (*job)->comm = MPI_COMM_NULL;
    return cq_pool_defer(pool, free_communicator, *job, error);
}

cq_status cq_job_create(cq_pool *pool, MPI_Comm comm, const cqwave_options *options, cq_job **job,
                        cq_error *error) {
    CQ_TRY_ALL(comm, allocate(pool, job, error), error);
    cq_job *made = *job;
    made->start_time = made->lap_time = MPI_Wtime();
    MPI_Comm_dup(comm, &made->comm);
    MPI_Comm_rank(comm, &made->rank);
    MPI_Comm_size(comm, &made->ranks);
    made->memory_per_rank = cq_machine_memory_per_rank(made->comm);
    made->meant_for = (cq_capacity){made->ranks, made->memory_per_rank};
    made->options = options ? *options : (cqwave_options){0};
    if (made->rank > 0) {
        made->options.planned = NULL;
        made->options.progress = NULL;
        made->options.warned = NULL;
    }
    made->warnings = (cq_warnings){pool, made->options.warned, .context = made->options.context};
    return CQWAVE_OK;
}

void cq_job_lap(cq_job *job, cqwave_phase phase) {
    const double now = MPI_Wtime();
    job->seconds[phase] += now - job->lap_time;
    job->lap_time = now;
}

cq_status cq_job_go_on(const cq_job *job, cq_error *error) {
    if (job->options.stop && *job->options.stop) {
        cq_error_set(error, "stopped on request");
        return CQWAVE_STOPPED;
    }
    return CQWAVE_OK;
}

void cq_job_progress(const cq_job *job, cqwave_phase phase, size_t done, size_t total) {
    if (job->rank > 0 || total == 0) {
        return;
    }
    if (job->trying) {
        if (job->trial_watcher.function) {
            job->trial_watcher.function(cq_min(done, total), total, job->trial_watcher.context);
        }
    } else if (job->options.progress) {
        job->options.progress(phase, cq_min(done, total), total, job->options.context);
    }
}

void cq_job_finish(cq_job *job, cqwave_report *report) {
    cq_job_lap(job, CQWAVE_PHASE_WRITE);
    double largest[2] = {job->lap_time - job->start_time, cq_machine_peak_memory()};
    MPI_Allreduce(MPI_IN_PLACE, largest, 2, MPI_DOUBLE, MPI_MAX, job->comm);
    MPI_Allreduce(MPI_IN_PLACE, job->seconds, CQWAVE_PHASE_COUNT, MPI_DOUBLE, MPI_SUM, job->comm);
    for (int phase = 0; phase < CQWAVE_PHASE_COUNT; phase++) {
        job->seconds[phase] /= job->ranks;
    }
    report->total_seconds = largest[0];
    report->peak_memory = largest[1];
    report->warning_count = job->warnings.count;
}
