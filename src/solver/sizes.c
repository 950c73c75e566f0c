/* Sizes by tolerance: they start from the signal's band and grow until a trial meets the target. */
#include "solver/dispersion.h"
#include "solver/trial.h"

/* Accuracy alone never takes the number of panels past these. */
enum { MOST_PANELS_2D = 3000, MOST_PANELS_3D = 5120 };

/* A surface from a file is used as it is, unless it cannot resolve the wave and refining helps. */
static cq_status size_mesh(cq_run *run, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_space *space;
    CQ_TRY(cq_agree(run->comm, cq_make_space(&scratch, run, run->asked, &space, error), error));
    const double radians =
        space->panel_size * run->profile.typical_frequency / run->problem->scene.wave_speed;
    const double own = (double)space->unknown_count;
    const double wanted = own * radians * radians;
    const bool refine = radians > 1.5 && wanted < 4 * MOST_PANELS_3D;
    run->problem->sizes.panels = (size_t)fmax(own, refine ? fmin(wanted, MOST_PANELS_3D) : 0);
    run->size_target = 0;
    return CQWAVE_OK;
}

static cq_status grow_galerkin(cq_run *run, const cq_trial *trial, cq_error *error) {
    const cq_scene *scene = &run->problem->scene;
    const bool flat = scene->dimension == 2;
    const double k = run->profile.typical_frequency / scene->wave_speed;
    double panels = cq_scene_measure(scene) * (flat ? 2 * k : k * k) +
                    (flat ? 32 : 160) * (double)scene->obstacle_count;
    CQ_TRY(cq_check_resolvable(run, "panels", panels, error));
    const double most = fmax(flat ? MOST_PANELS_2D : MOST_PANELS_3D, panels);
    const double order = flat ? 3 : 1; /* in the number of panels */
    run->problem->sizes.panels = (size_t)panels;
    while (trial->worthwhile && panels < most) {
        double found;
        CQ_TRY(cq_trial_error(run, trial, run->problem->sizes, &found, error));
        if (found <= run->size_target) {
            break;
        }
        const double wanted = 1.1 * panels * pow(found / run->size_target, 1 / order);
        run->size_target_missed = wanted > 1.5 * most && 4 * panels >= most;
        panels = fmin(cq_clamp(wanted, 1.2 * panels, 4 * panels), most);
        run->problem->sizes.panels = (size_t)panels;
    }
    return CQWAVE_OK;
}

static bool has_mesh(const cq_scene *scene) {
    bool meshed = false;
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        meshed |= scene->obstacles[i].shape->meshed;
    }
    return meshed;
}

/* Sizes need not go below what the data are worth, nor far below the time scheme's own error. The
 * dearer a digit is, the less far they go. */
static double target_of(const cq_run *run) {
    static const struct {
        double share, most;
    } aims[2][2] = {
        [CQ_MFS] = {{0.03, 1e-4}, {0.5, 1e-3}}, [CQ_GALERKIN] = {{0.1, 1e-3}, {2, 1e-2}}};
    const cq_problem *problem = run->problem;
    const bool solid = problem->scene.dimension == 3;
    const double for_scheme = fmin(aims[problem->method][solid].share * cq_expected_time_error(run),
                                   aims[problem->method][solid].most);
    const double for_data = fmin(fmax(run->profile.unresolved, run->profile.noise), 0.1);
    return fmax(problem->time.tolerance, fmax(for_scheme, for_data));
}

cq_status cq_choose_sizes(cq_run *run, const cq_space_sizes *stored, cq_error *error) {
    cq_problem *problem = run->problem;
    const cq_space_sizes asked = run->asked;
    const bool mfs = problem->method == CQ_MFS;
    const size_t obstacles = problem->scene.obstacle_count;
    const size_t sources = asked.sources ? asked.sources : cq_divide_up(asked.points, 2);
    if (mfs && sources > 0 && sources < obstacles) {
        cq_error_set(error, "%zu obstacles need a source each at least, and two points", obstacles);
        return cq_run_blame(run, CQWAVE_BAD_INPUT, "space", asked.sources ? "sources" : "points",
                            error);
    }
    if (mfs ? asked.points && asked.sources && asked.source_radius > 0 : asked.panels > 0) {
        return CQWAVE_OK;
    }
    run->size_target = target_of(run);
    if (!mfs && problem->scene.dimension == 3 && has_mesh(&problem->scene)) {
        return size_mesh(run, error);
    }
    if (stored) {
        problem->sizes = *stored;
        return CQWAVE_OK;
    }

    CQ_SCRATCH(scratch);
    cq_trial trial;
    CQ_TRY(cq_trial_create(&scratch, run, run->size_target, &trial, error));
    return mfs ? cq_choose_sources(run, &trial, sources, error) : grow_galerkin(run, &trial, error);
}
