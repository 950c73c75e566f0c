#include "run/solver_choice.h"

#include "adapt/compression.h"

static bool is_open(const cq_problem *problem) {
    return problem->sizes.solver == CQ_SOLVER_OPEN && problem->method->compression_pays &&
           !problem->time.marching;
}

static cq_status check_fit(const cq_problem *problem, cq_workload work, double memory_per_rank,
                           cq_error *error) {
    return cq_check_memory(problem, &work, cq_group_count(&work, memory_per_rank), memory_per_rank,
                           error);
}

cq_status cq_check_least_memory(const cq_job *job, const cq_problem *problem, cq_error *error) {
    const cq_status status =
        check_fit(problem, cq_least_workload(problem, job->ranks), job->memory_per_rank, error);
    if (status == CQWAVE_OK || !is_open(problem)) {
        return status;
    }
    cq_problem compressed = *problem;
    compressed.sizes.solver = CQ_COMPRESSED;
    return check_fit(problem, cq_least_workload(&compressed, job->ranks), job->memory_per_rank,
                     error);
}

/* The paper's window magnifies errors so much that compression gains little, and so it does with a
 * modified scheme's steps. A caller's data on soft walls lose digits in the direct equation, which
 * interpolates them. */
cq_status cq_prefer_solver(const cq_job *job, const cq_discretisation *run,
                           cq_solver_choice *preferred, cq_error *error) {
    const cq_problem *problem = run->problem;
    *preferred = problem->sizes.solver == CQ_COMPRESSED ? CQ_COMPRESSED : CQ_DENSE;
    const bool soft_data = problem->own_data.function && cq_scene_is_soft(&problem->scene);
    if (!is_open(problem) || problem->time.all_frequencies || soft_data) {
        return CQWAVE_OK;
    }
    bool keeps_steps = false;
    CQ_TRY_ALL(job->comm, job->rank == 0 ? cq_must_keep_steps(run, &keeps_steps, error) : CQWAVE_OK,
               error);
    MPI_Bcast(&keeps_steps, 1, MPI_C_BOOL, 0, job->comm);
    *preferred = keeps_steps ? CQ_DENSE : CQ_SOLVER_OPEN;
    return CQWAVE_OK;
}

static cq_status set_up(cq_pool *pool, const cq_job *job, cq_solver_choice solver,
                        cq_discretisation *discrete, cq_error *error) {
    discrete->choice.sizes.solver = solver;
    return cq_agree(job->comm, cq_set_up_equation(pool, discrete, error), error);
}

/* Whether all but the dense matrix would fit. */
static bool lacks_room_for_matrix(const cq_job *job, const cq_discretisation *dense) {
    const cq_capacity room =
        job->trying ? (cq_capacity){job->ranks, job->memory_per_rank} : job->meant_for;
    cq_workload work = (job->trying ? cq_trial_workload : cq_run_workload)(dense, room.ranks);
    cq_error ignored;
    bool lacks = check_fit(dense->problem, work, room.memory_per_rank, &ignored) != CQWAVE_OK;
    work.system.rows = 0;
    lacks &= check_fit(dense->problem, work, room.memory_per_rank, &ignored) == CQWAVE_OK;
    MPI_Bcast(&lacks, 1, MPI_C_BOOL, 0, job->comm);
    return lacks;
}

/* Soft walls take another equation under compression, which may refuse what the dense one takes. */
static cq_status compress_if_able(cq_pool *pool, const cq_job *job, cq_discretisation *discrete,
                                  cq_error *error) {
    const cq_status status = set_up(pool, job, CQ_COMPRESSED, discrete, error);
    return status == CQWAVE_BAD_INPUT ? set_up(pool, job, CQ_DENSE, discrete, error) : status;
}

cq_status cq_set_up_solver(cq_pool *pool, const cq_job *job, cq_solver_choice preferred,
                           cq_discretisation *discrete, cq_error *error) {
    const cq_problem *problem = discrete->problem;
    if (!is_open(problem)) {
        return set_up(pool, job, preferred, discrete, error);
    }
    const cq_space_sizes sizes = discrete->choice.sizes;
    if (sizes.solver == CQ_COMPRESSED ||
        (preferred == CQ_SOLVER_OPEN &&
         problem->method->compression_pays(problem, sizes, discrete->plan.layout.solve_count,
                                           false))) {
        return compress_if_able(pool, job, discrete, error);
    }
    CQ_TRY(set_up(pool, job, CQ_DENSE, discrete, error));
    return lacks_room_for_matrix(job, discrete) ? compress_if_able(pool, job, discrete, error)
                                                : CQWAVE_OK;
}

bool cq_regrets_compression(const cq_discretisation *run) {
    const cq_problem *problem = run->problem;
    const cq_density_layout *layout = &run->plan.layout;
    const cq_space_sizes sizes = run->choice.sizes;
    return is_open(problem) && layout->reach == 0 &&
           problem->method->compression_pays(problem, sizes, layout->solve_count, false) &&
           !problem->method->compression_pays(problem, sizes, layout->solve_count, true);
}
