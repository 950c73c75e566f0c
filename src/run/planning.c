#include "run/planning.h"

#include "adapt/arrival.h"
#include "adapt/compression.h"
#include "adapt/estimate.h"
#include "adapt/level.h"
#include "adapt/reach.h"
#include "adapt/scout.h"
#include "adapt/trial.h"
#include "adapt/window.h"
#include "base/blas.h"
#include "run/marching.h"
#include "run/sizing.h"
#include "run/solver_choice.h"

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
    CQ_TRY(cq_scout_own_data(pool, problem, horizon, made, error));
    CQ_TRY(cq_profile_measure(&problem->time, horizon, &made->survey, &made->profile, error));
    CQ_TRY(cq_find_levels(problem, made, &made->levels, error));
    return cq_find_arrival(problem, made, &made->arrival, error);
}

cq_status cq_survey_data(cq_pool *pool, const cq_job *job, const cq_problem *problem,
                         const cq_excitation **excitation, cq_error *error) {
    cq_excitation *made = NULL;
    CQ_TRY_ALL(job->comm, survey_here(pool, job, problem, &made, error), error);
    MPI_Bcast(&made->profile, sizeof made->profile, MPI_BYTE, 0, job->comm);
    MPI_Bcast(&made->arrival, sizeof made->arrival, MPI_BYTE, 0, job->comm);
    MPI_Bcast(&made->levels, sizeof made->levels, MPI_BYTE, 0, job->comm);
    *excitation = made;
    return CQWAVE_OK;
}

static cq_status share_accuracies(cq_pool *pool, const cq_job *job, cq_density_layout *layout,
                                  cq_error *error) {
    double *accuracies = cq_pool_allocate(pool, layout->solve_count, sizeof *accuracies, error);
    CQ_TRY_ALL(job->comm, accuracies ? CQWAVE_OK : CQWAVE_FAILURE, error);
    for (size_t solve = 0; job->rank == 0 && solve < layout->solve_count; solve++) {
        accuracies[solve] = layout->accuracies[solve];
    }
    MPI_Bcast(accuracies, cq_narrow(layout->solve_count), MPI_DOUBLE, 0, job->comm);
    layout->accuracies = accuracies;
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
    if (layout->accuracies) {
        CQ_TRY(share_accuracies(pool, job, layout, error));
    }
    return cq_agree(job->comm, cq_plan_create(pool, settings, layout, plan, error), error);
}

static cq_status adopt_plan(cq_pool *pool, const cq_job *job, cq_status designed,
                            cq_density_layout *layout, cq_discretisation *run, cq_error *error) {
    CQ_TRY(share_plan(pool, job, designed, &run->problem->time, layout, &run->plan, error));
    CQ_TRY_ALL(job->comm, job->rank == 0 ? cq_find_data_errors(run, error) : CQWAVE_OK, error);
    MPI_Bcast(&run->data_error, 1, MPI_DOUBLE, 0, job->comm);
    MPI_Bcast(&run->data_noise, 1, MPI_DOUBLE, 0, job->comm);
    return CQWAVE_OK;
}

static cq_status make_plan(cq_pool *pool, const cq_job *job, const cq_earlier_choice *earlier,
                           cq_discretisation *discrete, cq_error *error) {
    CQ_SCRATCH(scratch);
    const cq_problem *problem = discrete->problem;
    const cq_excitation *excitation = discrete->excitation;
    cq_density_layout layout = earlier ? earlier->layout : (cq_density_layout){0};
    discrete->demands = cq_window_demands(problem, excitation);
    const cq_status designed =
        earlier || job->rank > 0
            ? CQWAVE_OK
            : cq_layout_design(&scratch, &problem->time, discrete->demands, &excitation->survey,
                               &excitation->profile, &layout, error);
    return adopt_plan(pool, job, designed, &layout, discrete, error);
}

static cq_status plan_for_compression(cq_pool *pool, const cq_job *job, cq_discretisation *run,
                                      cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_density_layout layout = {0};
    const cq_status designed =
        job->rank > 0 ? CQWAVE_OK : cq_compressed_layout(&scratch, run, &layout, error);
    return adopt_plan(pool, job, designed, &layout, run, error);
}

static cq_status find_rule_error(const cq_job *job, cq_discretisation *run, cq_error *error) {
    double defect = 0;
    CQ_TRY_ALL(job->comm, job->rank == 0 ? cq_mean_defect(run, &defect, error) : CQWAVE_OK, error);
    MPI_Bcast(&defect, 1, MPI_DOUBLE, 0, job->comm);
    run->rule_error = cq_rule_error(&run->plan, defect);
    return CQWAVE_OK;
}

static cq_status choose_sizes(cq_pool *pool, const cq_job *job, cq_solver_choice preferred,
                              cq_discretisation *run, cq_error *error) {
    const cq_problem *problem = run->problem;
    const double target = run->choice.target;
    CQ_SCRATCH(scratch);
    const cq_time_settings exact = cq_trial_settings(problem, target);
    cq_discretisation trial = *run;
    cq_density_layout layout = {0};
    cq_trial_weights weights = {0};
    trial.plan = (cq_plan){0};
    trial.data_error = 0;
    if (target > 0) {
        const cq_status designed =
            job->rank > 0 ? CQWAVE_OK
                          : cq_trial_design(&scratch, run, &exact, &layout, &weights, error);
        CQ_TRY(share_plan(&scratch, job, designed, &exact, &layout, &trial.plan, error));
        MPI_Bcast(&weights, sizeof weights, MPI_BYTE, 0, job->comm);
    }
    return cq_search_sizes(pool, job, &trial, &weights, preferred, run, error);
}

static bool has_open_sizes(const cq_problem *problem) {
    return !problem->method->count(&problem->scene, problem->sizes).complete;
}

static cq_status set_up_and_plan(cq_pool *pool, const cq_job *job, cq_solver_choice preferred,
                                 cq_discretisation *run, cq_error *error) {
    CQ_TRY(cq_set_up_solver(pool, job, preferred, run, error));
    return run->choice.sizes.solver == CQ_COMPRESSED ? plan_for_compression(pool, job, run, error)
                                                     : CQWAVE_OK;
}

static cq_status choose_afresh(cq_pool *pool, const cq_job *job, cq_discretisation *run,
                               cq_error *error) {
    cq_solver_choice preferred;
    CQ_TRY(cq_prefer_solver(job, run, &preferred, error));
    const cq_size_count given =
        run->problem->method->count(&run->problem->scene, run->problem->sizes);
    if (!given.complete || given.unplaced) {
        /* With no tolerance a budget ends the search, and at so fine a target compression would
         * cost many times what is typical. */
        const bool budgeted = preferred == CQ_SOLVER_OPEN && !run->problem->tolerance_given;
        CQ_TRY(choose_sizes(pool, job, budgeted && run->choice.target > 0 ? CQ_DENSE : preferred,
                            run, error));
    }
    const cq_discretisation sized = *run;
    CQ_TRY(set_up_and_plan(pool, job, preferred, run, error));
    if (run->choice.sizes.solver != CQ_COMPRESSED || !cq_regrets_compression(run)) {
        return CQWAVE_OK;
    }
    *run = sized;
    run->choice.sizes.solver = CQ_DENSE;
    return set_up_and_plan(pool, job, CQ_DENSE, run, error);
}

/* Stored panels that do not fit the scene are the file's fault. */
static cq_status set_up_again(cq_pool *pool, const char *path, cq_discretisation *run,
                              cq_error *error) {
    const cq_status status = cq_set_up_equation(pool, run, error);
    if (status == CQWAVE_BAD_INPUT && run->choice.sizes.high_order.count > 0) {
        cq_error_prefix(error, "%s", path);
    }
    return status;
}

/* High-order panels do not tell what they were asked to be. */
static void note_request(cq_space_sizes given, cq_space_sizes *chosen) {
    chosen->order = given.order;
    chosen->asked_panels = given.order > 0 ? given.panels : 0;
}

void cq_report_choice(cq_job *job, const cq_discretisation *discrete) {
    job->solver = cq_solver_name(discrete->choice.sizes.solver);
    job->degrees = cq_degrees_of(discrete->choice.sizes.high_order);
    job->exact_delays = discrete->plan.layout.exact_delays;
}

cq_status cq_discretise(cq_pool *pool, cq_job *job, const cq_problem *problem,
                        const cq_excitation *excitation, const cq_earlier_choice *earlier,
                        cq_discretisation *discrete, cq_error *error) {
    const cq_scene *scene = &problem->scene;
    *discrete = (cq_discretisation){problem, excitation,
                                    .level = cq_level_before_solves(problem, excitation)};
    CQ_TRY_ALL(
        job->comm,
        cq_kernel_create(pool, scene->dimension, scene->wave_speed, &discrete->kernel, error),
        error);
    CQ_TRY(make_plan(pool, job, earlier, discrete, error));
    discrete->choice = has_open_sizes(problem) ? cq_size_target(discrete) : (cq_size_choice){0};
    discrete->choice.sizes = earlier ? earlier->sizes : problem->sizes;
    CQ_TRY(earlier ? cq_agree(job->comm, set_up_again(pool, earlier->path, discrete, error), error)
                   : choose_afresh(pool, job, discrete, error));
    if (!earlier) {
        note_request(problem->sizes, &discrete->choice.sizes);
    }
    CQ_TRY(discrete->plan.layout.reach > 0 ? find_rule_error(job, discrete, error) : CQWAVE_OK);
    cq_report_choice(job, discrete);
    return cq_check_marching(discrete, error);
}

cqwave_sizes cq_public_sizes(const cq_discretisation *discrete, int ranks, int group_count) {
    const cq_problem *problem = discrete->problem;
    const cq_basis *basis = discrete->equation->basis;
    const size_t graded = discrete->choice.sizes.high_order.count;
    const size_t panels = graded > 0 ? graded : basis->panel_count;
    return (cqwave_sizes){.method = problem->method->name,
                          .rows = basis->panels ? panels : discrete->equation->matrix->row_count,
                          .unknowns = discrete->equation->matrix->column_count,
                          .source_radius = discrete->choice.sizes.source_radius,
                          .chosen = has_open_sizes(problem),
                          .steps = problem->time.steps,
                          .solves = discrete->plan.layout.solve_count,
                          .ranks = ranks,
                          .groups = group_count,
                          .group_size = (ranks + group_count - 1) / group_count};
}
