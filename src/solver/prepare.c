/* From a deck's text to a frequency plan and a discretisation. Rank 0 decides whatever rests on
 * rounding, and tells the others. */
#include "base/blas.h"
#include "solver/dispersion.h"

/* A matrix is scaled once all its entries would be below e to minus this. */
#define SCALED_FROM 50.0

static cq_status read_here(cq_run *run, const cq_settings *settings, cq_own_data own_data,
                           cq_error *error) {
    CQ_TRY(
        cq_problem_create(&run->pool, settings, own_data.function != NULL, &run->problem, error));
    const cq_scene *scene = &run->problem->scene;
    run->asked = run->problem->sizes;
    run->data = (cq_boundary_data){run->problem->incident, own_data};
    CQ_TRY(cq_kernel_create(&run->pool, scene->dimension, scene->wave_speed, &run->kernel, error));
    run->report.instruction_set = cq_kernel_instruction_set(run->kernel);
    return cq_boundary_survey_create(&run->pool, scene, run->data, &run->survey, error);
}

cq_status cq_read_problem(cq_run *run, const cq_settings *settings, cq_own_data own_data,
                          cq_error *error) {
    return cq_agree(run->comm, read_here(run, settings, own_data, error), error);
}

/* A far field at time t needs the boundary until t + |x| / c. A modified scheme leaves a misfit of
 * the size of its own error, and least squares spread that both ways in time. */
static cq_demands demands_of(const cq_run *run) {
    const cq_problem *problem = run->problem;
    const cq_box box = problem->scene.bounds;
    const cq_vec corner = {fmax(-box.low.x, box.high.x), fmax(-box.low.y, box.high.y),
                           fmax(-box.low.z, box.high.z)};
    const double steps = cq_norm(corner) / problem->scene.wave_speed / problem->time.final *
                         (double)problem->time.steps;
    /* Stored densities may be asked for a far field later. */
    const bool for_later = problem->store_density && !problem->time.all_frequencies &&
                           steps <= 2 * (double)problem->time.steps;
    return (cq_demands){problem->scene.interior ? 0 : (size_t)fmin(steps, 1e15) + 2,
                        problem->direction_count > 0 || for_later,
                        cq_is_rough(problem) ? cq_expected_time_error(run) / 3 : 0};
}

cq_status cq_survey_data(cq_run *run, cq_error *error) {
    const cq_time_settings *time = &run->problem->time;
    const cq_demands demands = demands_of(run);
    const double extra =
        demands.overrun_required ? (double)demands.overrun / (double)time->steps : 0;
    cq_status status = CQWAVE_OK;
    if (extra > 1000) {
        status = CQ_BAD_INPUT(error, "a far field is timed from the origin, and the obstacles are "
                                     "over 1000 final times from there; translate them towards it");
        cq_run_blame(run, status, "time", "final", error);
    } else if (run->rank == 0) {
        status = cq_profile_measure(time, time->final * (1 + extra), &run->survey.base,
                                    &run->profile, error);
    }
    CQ_TRY(cq_agree(run->comm, status, error));
    MPI_Bcast(&run->profile, sizeof run->profile, MPI_BYTE, 0, run->comm);
    run->report.incident_peak = run->profile.peak;
    return CQWAVE_OK;
}

cq_status cq_share_plan(cq_pool *pool, const cq_run *run, const cq_time_settings *settings,
                        cq_density_layout layout, cq_plan *plan, cq_error *error) {
    MPI_Bcast(&layout, sizeof layout, MPI_BYTE, 0, run->comm);
    const size_t count = layout.solve_count;
    uint64_t *lists = cq_pool_allocate(pool, 2 * count, sizeof *lists, error);
    CQ_TRY(cq_agree(run->comm, lists ? CQWAVE_OK : CQWAVE_FAILURE, error));
    for (size_t solve = 0; run->rank == 0 && solve < count; solve++) {
        lists[solve] = layout.indices[solve];
        lists[count + solve] = layout.stages[solve];
    }
    layout.indices = lists;
    layout.stages = lists + count;
    MPI_Bcast(lists, cq_narrow(2 * count), MPI_UINT64_T, 0, run->comm);
    return cq_agree(run->comm, cq_plan_create(pool, settings, &layout, plan, error), error);
}

cq_status cq_make_plan(cq_run *run, const cq_density_layout *stored, cq_error *error) {
    CQ_SCRATCH(scratch);
    const cq_time_settings *time = &run->problem->time;
    cq_density_layout layout = stored ? *stored : (cq_density_layout){0};
    const cq_status status =
        stored || run->rank > 0
            ? CQWAVE_OK
            : cq_layout_design(&scratch, time, demands_of(run), &run->survey.base, &run->profile,
                               &layout, error);
    CQ_TRY(cq_agree(run->comm, status, error));
    return cq_share_plan(&run->pool, run, time, layout, &run->system.plan, error);
}

cq_status cq_make_space(cq_pool *pool, const cq_run *run, cq_space_sizes sizes, cq_space **space,
                        cq_error *error) {
    const cq_scene *scene = &run->problem->scene;
    if (run->problem->method == CQ_GALERKIN) {
        const cq_status status =
            (scene->dimension == 2 ? cq_galerkin2d_create
                                   : cq_galerkin3d_create)(pool, scene, sizes.panels, space, error);
        return cq_run_blame(run, status, "space", "panels", error);
    }
    const double length_scale = fmin(cq_box_diagonal(scene->bounds) / 2,
                                     scene->wave_speed / run->profile.typical_frequency);
    return cq_run_blame(run, cq_mfs_create(pool, scene, sizes, length_scale, space, error), "space",
                        "source_radius", error);
}

cq_status cq_discretise(cq_run *run, cq_error *error) {
    const cq_problem *problem = run->problem;
    const cq_space_sizes asked = run->asked;
    const bool mfs = problem->method == CQ_MFS;
    CQ_TRY(cq_agree(run->comm,
                    cq_make_space(&run->pool, run, problem->sizes, &run->system.space, error),
                    error));
    run->report.sizes = (cqwave_sizes){
        .method = mfs ? "mfs" : "galerkin",
        .rows = run->system.space->row_count,
        .unknowns = run->system.space->unknown_count,
        .source_radius = problem->sizes.source_radius,
        .chosen = mfs ? !asked.points || !asked.sources || asked.source_radius == 0 : !asked.panels,
        .steps = problem->time.steps,
        .solves = run->system.plan.layout.solve_count};
    return cq_check_marching(run, error);
}

void cq_tune(const cq_run *run, const cq_system *system, size_t solve) {
    const cq_frequency frequency = cq_plan_frequency(&system->plan, solve);
    const double decay =
        creal(frequency.s) * system->space->source_gap / run->problem->scene.wave_speed;
    const bool scaled =
        decay > SCALED_FROM && frequency.shift_step == 0 && !system->plan.settings.marching;
    cq_kernel_tune(run->kernel, frequency, scaled ? decay : 0);
}
