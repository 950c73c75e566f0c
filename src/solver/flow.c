/* deck -> problem -> frequency plan -> one solve per frequency -> receivers -> inverse transform
 * -> HDF5 */
#include "solver/flow.h"

#include "parallel/machine.h"
#include "solver/resources.h"
#include "solver/resume.h"

static cq_status choose_groups(cq_run *run, cq_workload work, int *group_count, cq_error *error) {
    *group_count = cq_group_count(&work, run->memory_per_rank);
    return cq_check_memory(&work, *group_count, run->memory_per_rank, error);
}

static cq_status solve(cq_pool *pool, cq_run *run, const cqwave_problem *description,
                       const char *stored_path, cq_error *error) {
    (void)stored_path;
    cq_earlier earlier;
    int group_count;
    CQ_TRY(cq_read_problem(run, description->settings, description->own_data, error));
    CQ_TRY(cq_claim_result(pool, run, error));
    if (run->report.already_finished) {
        return CQWAVE_OK;
    }
    CQ_TRY(choose_groups(run, cq_least_workload(run), &group_count, error));

    CQ_TRY(cq_survey_data(run, error));
    CQ_TRY(cq_find_checkpoint(pool, run, &earlier, error));
    CQ_TRY(cq_make_plan(run, earlier.resuming ? &earlier.header.layout : NULL, error));
    CQ_TRY(cq_choose_sizes(run, earlier.resuming ? &earlier.header.sizes : NULL, error));
    CQ_TRY(cq_discretise(run, error));
    CQ_TRY(choose_groups(run, cq_workload_of(run, &run->system), &group_count, error));
    cq_announce(run, run->ranks, group_count);
    CQ_TRY(cq_warn_early(run, error));
    cq_run_lap(run, CQWAVE_PHASE_PLAN);

    CQ_TRY(cq_deal_with_checkpoint(pool, run, &earlier, group_count, error));
    CQ_TRY(run->problem->time.marching ? cq_march(run, error) : cq_solve_and_save(run, error));
    CQ_TRY(cq_deliver(run, error));
    if (run->rank == 0 && run->options.result_path) {
        cq_checkpoint_remove(run->options.result_path);
    }
    return CQWAVE_OK;
}

static const cqwave_report *finish(void *run) {
    return cq_run_finish(run);
}

cq_status cq_deliver(cq_run *run, cq_error *error) {
    CQ_TRY(cq_evaluate_probes(run, error));
    CQ_TRY(cq_estimate_error(run, error));
    CQ_TRY(cq_evaluate_farfield(run, error));
    CQ_TRY(cq_evaluate_snapshots(run, error));
    CQ_TRY(cq_evaluate_surface(run, error));
    cq_run_lap(run, CQWAVE_PHASE_RECEIVERS);
    if (!run->options.result_path) {
        cq_run_finish(run);
        return CQWAVE_OK;
    }
    cq_result *result = &run->result;
    result->problem = run->problem;
    result->space = run->system.space;
    result->layout = run->system.plan.layout;
    result->own_solve_count = run->system.deal.own_count;
    result->own_solves = run->system.deal.own_solves;
    result->densities = run->system.densities;
    CQ_TRY(cq_agree(run->comm, cq_problem_describe(&run->pool, run->problem, &result->deck, error),
                    error));
    return cq_result_write(run->comm, run->options.result_path, result, finish, run, error);
}

void cq_announce(cq_run *run, int ranks, int group_count) {
    cqwave_sizes *sizes = &run->report.sizes;
    sizes->ranks = ranks;
    sizes->groups = group_count;
    sizes->group_size = (ranks + group_count - 1) / group_count;
    run->problem->group_size = sizes->group_size;
    if (run->rank == 0 && run->options.planned) {
        run->options.planned(sizes, run->options.context);
    }
}

cq_status cq_run_flow(cq_flow *flow, MPI_Comm comm, const cqwave_problem *description,
                      const char *stored_path, const cqwave_options *options, cq_run **run,
                      cq_error *error) {
    CQ_TRY(cq_run_create(comm, options, run, error));
    cq_pool pool = {NULL};
    cq_status status = cq_agree(comm, cq_machine_limit_threads(&pool, error), error);
    if (status == CQWAVE_OK) {
        status = flow(&pool, *run, description, stored_path, error);
    }
    cq_pool_release(&pool);
    if (status != CQWAVE_OK) {
        cqwave_solution_destroy(*run);
        *run = NULL;
    }
    return status;
}

cqwave_status cqwave_solve(MPI_Comm comm, const cqwave_problem *problem,
                           const cqwave_options *options, cqwave_solution **solution,
                           cqwave_error *error) {
    return cq_run_flow(solve, comm, problem, NULL, options, solution, error);
}
