#include "run/planning.h"

#include "adapt/arrival.h"
#include "adapt/trial.h"
#include "adapt/window.h"
#include "base/blas.h"
#include "run/marching.h"
#include "run/sizing.h"

static cq_status survey_here(cq_pool *pool, const cq_job *job, const cq_problem *problem,
                             cq_excitation **excitation, cq_error *error) {
    double horizon;
    CQ_TRY(cq_window_horizon(problem, &horizon, error));
    CQ_ALLOCATE(pool, *excitation, 1, error);
    CQ_TRY(cq_excitation_survey(pool, problem, *excitation, error));
    if (job->rank > 0) {
        return CQWAVE_OK;
    }
    cq_excitation *made = *excitation;
    CQ_TRY(cq_profile_measure(&problem->time, horizon, &made->survey, &made->profile, error));
    return cq_find_arrival(problem, made, &made->arrival, error);
}

cq_status cq_survey_data(cq_pool *pool, const cq_job *job, const cq_problem *problem,
                         const cq_excitation **excitation, cq_error *error) {
    cq_excitation *made = NULL;
    CQ_TRY_ALL(job->comm, survey_here(pool, job, problem, &made, error), error);
    MPI_Bcast(&made->profile, sizeof made->profile, MPI_BYTE, 0, job->comm);
    MPI_Bcast(&made->arrival, sizeof made->arrival, MPI_BYTE, 0, job->comm);
    *excitation = made;
    return CQWAVE_OK;
}

/* Gives every rank the plan for a layout that rank 0 has designed, with this status. */
static cq_status share_plan(cq_pool *pool, const cq_job *job, cq_status designed,
                            const cq_time_settings *settings, cq_density_layout *layout,
                            cq_plan *plan, cq_error *error) {
    CQ_TRY_ALL(job->comm, designed, error);
    MPI_Bcast(layout, sizeof *layout, MPI_BYTE, 0, job->comm);
    const size_t count = layout->solve_count;
    uint64_t *lists = cq_pool_allocate(pool, 2 * count, sizeof *lists, error);
    CQ_TRY_ALL(job->comm, lists ? CQWAVE_OK : CQWAVE_FAILURE, error);
    for (size_t solve = 0; job->rank == 0 && solve < count; solve++) {
        lists[solve] = layout->indices[solve];
        lists[count + solve] = layout->stages[solve];
    }
    layout->indices = lists;
    layout->stages = lists + count;
    MPI_Bcast(lists, cq_narrow(2 * count), MPI_UINT64_T, 0, job->comm);
    return cq_agree(job->comm, cq_plan_create(pool, settings, layout, plan, error), error);
}

static cq_status make_plan(cq_pool *pool, const cq_job *job, const cq_problem *problem,
                           const cq_excitation *excitation, const cq_earlier_choice *earlier,
                           cq_plan *plan, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_density_layout layout = earlier ? earlier->layout : (cq_density_layout){0};
    const cq_status designed =
        earlier || job->rank > 0
            ? CQWAVE_OK
            : cq_layout_design(&scratch, &problem->time,
                               cq_window_demands(problem, &excitation->profile),
                               &excitation->survey, &excitation->profile, &layout, error);
    return share_plan(pool, job, designed, &problem->time, &layout, plan, error);
}

/* `trial` needs neither a plan nor an equation. */
static cq_status choose_sizes(const cq_job *job, cq_discretisation trial,
                              const cq_earlier_choice *earlier, cq_size_choice *choice,
                              cq_error *error) {
    const cq_problem *problem = trial.problem;
    if (problem->method->count(problem->sizes).complete) {
        *choice = (cq_size_choice){.sizes = earlier ? earlier->sizes : problem->sizes};
        return CQWAVE_OK;
    }
    const double target = cq_size_target(problem, &trial.excitation->profile);
    if (earlier) {
        *choice = (cq_size_choice){earlier->sizes, .target = target};
        return CQWAVE_OK;
    }
    CQ_SCRATCH(scratch);
    const cq_time_settings exact = cq_trial_settings(problem, target);
    cq_density_layout layout = {0};
    double summit = 0;
    const size_t solve_count = trial.plan.layout.solve_count;
    trial.plan = (cq_plan){0};
    if (target > 0) {
        const cq_status designed =
            job->rank > 0
                ? CQWAVE_OK
                : cq_trial_design(&scratch, &exact, trial.excitation, &layout, &summit, error);
        CQ_TRY(share_plan(&scratch, job, designed, &exact, &layout, &trial.plan, error));
        MPI_Bcast(&summit, 1, MPI_DOUBLE, 0, job->comm);
    }
    return cq_search_sizes(job, &trial, summit, target, solve_count, choice, error);
}

cq_status cq_discretise(cq_pool *pool, const cq_job *job, const cq_problem *problem,
                        const cq_excitation *excitation, const cq_earlier_choice *earlier,
                        cq_discretisation *discrete, cq_error *error) {
    const cq_scene *scene = &problem->scene;
    *discrete = (cq_discretisation){problem, .excitation = excitation};
    CQ_TRY_ALL(
        job->comm,
        cq_kernel_create(pool, scene->dimension, scene->wave_speed, &discrete->kernel, error),
        error);
    CQ_TRY(make_plan(pool, job, problem, excitation, earlier, &discrete->plan, error));
    CQ_TRY(choose_sizes(job, *discrete, earlier, &discrete->choice, error));
    CQ_TRY_ALL(job->comm, cq_set_up_equation(pool, discrete, error), error);
    return cq_check_marching(discrete, error);
}

cqwave_sizes cq_public_sizes(const cq_discretisation *discrete, int ranks, int group_count) {
    const cq_problem *problem = discrete->problem;
    return (cqwave_sizes){.method = problem->method->name,
                          .rows = discrete->equation->matrix->row_count,
                          .unknowns = discrete->equation->matrix->column_count,
                          .source_radius = discrete->choice.sizes.source_radius,
                          .chosen = !problem->method->count(problem->sizes).complete,
                          .steps = problem->time.steps,
                          .solves = discrete->plan.layout.solve_count,
                          .ranks = ranks,
                          .groups = group_count,
                          .group_size = (ranks + group_count - 1) / group_count};
}
