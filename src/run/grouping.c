#include "run/grouping.h"

static cq_status measure_here(cq_pool *pool, const cq_job *job, const cq_discretisation *discrete,
                              const cq_workload *work, cq_solver_measures **measures,
                              cq_error *error) {
    CQ_ALLOCATE(pool, *measures, 1, error);
    return job->rank > 0 ? CQWAVE_OK
                         : work->solver->measure(discrete->equation->matrix, work->system,
                                                 &discrete->plan, *measures, error);
}

cq_status cq_choose_groups(cq_pool *pool, const cq_job *job, const cq_discretisation *discrete,
                           cq_workload *work, int *group_count, cq_error *error) {
    *work = cq_run_workload(discrete, job->ranks);
    if (cq_needs_measures(work, job->memory_per_rank)) {
        cq_solver_measures *measures = NULL;
        CQ_TRY_ALL(job->comm, measure_here(pool, job, discrete, work, &measures, error), error);
        MPI_Bcast(measures, sizeof *measures, MPI_BYTE, 0, job->comm);
        work->measures = measures;
    }
    *group_count = cq_group_count(work, job->memory_per_rank);
    return cq_check_memory(discrete->problem, work, *group_count, job->memory_per_rank, error);
}
