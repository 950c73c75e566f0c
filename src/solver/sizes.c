/* Sizes by tolerance: they start from the signal's band and grow until a trial meets the target. */
#include "solver/trial.h"
#include "space/mfs_layout.h"

/* Accuracy alone never takes a chosen size past these, and resolving the wave not past the last. */
enum { MOST_SOURCES = 4000, MOST_PANELS_2D = 3000, MOST_PANELS_3D = 5120, MOST_TO_RESOLVE = 20000 };

static cq_status refuse_to_choose(const cq_run *run, const char *key, double needed,
                                  cq_error *error) {
    cq_error_set(error,
                 "the obstacles are so many wavelengths across that about %.2g are needed, and at "
                 "most %d are chosen unasked; check the units and problem.wave_speed, or set it",
                 needed, MOST_TO_RESOLVE);
    return cq_run_blame(run, CQWAVE_BAD_INPUT, "space", key, error);
}

/* No size suits a signal that the time grid mostly misses. */
static bool is_worth_trying(const cq_run *run, const cq_trial *trial) {
    return trial->plan.layout.solve_count > 0 && run->profile.unresolved < 0.5;
}

/* Sources lie some spacings deep, so that their ripple is lost in rounding, and so they move
 * towards the boundary as they grow in number and pass any singularity of the field. A modified
 * scheme wants them within half a radian of the wave. */
static cq_status choose_radius(const cq_run *run, size_t sources, double *radius, cq_error *error) {
    const cq_scene *scene = &run->problem->scene;
    const cq_time_settings *time = &run->problem->time;
    size_t fewest;
    CQ_TRY(cq_agree(run->comm, cq_mfs_fewest_sources(scene, sources, &fewest, error), error));
    const bool flat = scene->dimension == 2;
    double depth = flat ? fmin(30 / (double)fewest, 0.7) : fmin(16 / sqrt((double)fewest), 1.0);
    if (cq_is_shifted(time)) {
        depth = fmin(depth, flat ? 0.1 : 0.22);
    }
    depth = fmin(depth, 0.75 * cq_mfs_depth_limit(scene));
    /* Walls of an interior problem may have neighbours, into which deep sources would stray. */
    for (int attempt = 0; attempt < 20; attempt++, depth /= 2) {
        const double unit = pow(10, floor(log10(depth)) - 1);
        *radius = round(exp(scene->interior ? depth : -depth) / unit) / round(1 / unit);
        CQ_SCRATCH(scratch);
        cq_space layout;
        const cq_space_sizes sizes = {sources, sources, *radius, 0};
        const cq_status status =
            cq_agree(run->comm, cq_mfs_lay_out(&scratch, scene, sizes, 1, &layout, error), error);
        if (status != CQWAVE_BAD_INPUT) {
            return status;
        }
    }
    return cq_run_blame(run, CQWAVE_BAD_INPUT, "space", "source_radius", error);
}

static cq_status complete_mfs(const cq_run *run, size_t sources, cq_space_sizes *sizes,
                              cq_error *error) {
    *sizes = run->asked;
    sizes->sources = sources;
    sizes->points = sizes->points ? sizes->points : 2 * sources;
    return sizes->source_radius == 0 ? choose_radius(run, sources, &sizes->source_radius, error)
                                     : CQWAVE_OK;
}

static cq_status grow_mfs(cq_run *run, const cq_trial *trial, cq_error *error) {
    const cq_scene *scene = &run->problem->scene;
    const bool flat = scene->dimension == 2;
    const double k = trial->top_wavenumber;
    const double modes = cq_scene_measure(scene) * (flat ? k / M_PI : k * k / (4 * M_PI));
    double sources = 0.8 * modes + (flat ? 16 : 40) * (double)scene->obstacle_count;
    if (sources > MOST_TO_RESOLVE) {
        return refuse_to_choose(run, "sources", sources, error);
    }
    const double most = fmax(MOST_SOURCES, 2 * sources);
    CQ_TRY(complete_mfs(run, (size_t)sources, &run->problem->sizes, error));
    double best = is_worth_trying(run, trial) ? INFINITY : 0;
    for (int stalls = 0; best > run->size_target && sources <= most && stalls < 6;) {
        cq_space_sizes sizes;
        double found;
        CQ_TRY(complete_mfs(run, (size_t)sources, &sizes, error));
        CQ_TRY(cq_trial_error(run, trial, sizes, &found, error));
        const bool better = found < 0.7 * best || found <= run->size_target;
        if (better) {
            best = found;
            run->problem->sizes = sizes;
        }
        /* At the level of rounding one stall is enough; above it, growth may yet pass a
         * singularity. */
        stalls = better ? 0 : stalls + (best < 1e-12 ? 6 : best < 1e-3 ? 2 : 1);
        sources *= flat ? 1.25 : 1.35;
    }
    run->size_target_missed = best > run->size_target;
    return CQWAVE_OK;
}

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
    if (panels > MOST_TO_RESOLVE) {
        return refuse_to_choose(run, "panels", panels, error);
    }
    const double most = fmax(flat ? MOST_PANELS_2D : MOST_PANELS_3D, panels);
    const double order = flat ? 3 : 1; /* in the number of panels */
    run->problem->sizes.panels = (size_t)panels;
    while (is_worth_trying(run, trial) && panels < most) {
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

/* Sizes need not go below what the data are worth, nor far below the time scheme's own error.
 * Panels are dear, and triangles dearer, so they go less far. */
static double target_of(const cq_run *run) {
    const cq_problem *problem = run->problem;
    const double time_error = cq_expected_time_error(run);
    double for_scheme = fmin(time_error / 30, 1e-4);
    if (problem->method == CQ_GALERKIN) {
        for_scheme = problem->scene.dimension == 2 ? fmin(time_error / 10, 1e-3)
                                                   : fmin(2 * time_error, 1e-2);
    }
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
    if (mfs && sources > 0) {
        return complete_mfs(run, sources, &problem->sizes, error);
    }
    CQ_SCRATCH(scratch);
    cq_trial trial;
    CQ_TRY(cq_trial_create(&scratch, run, run->size_target, &trial, error));
    return (mfs ? grow_mfs : grow_galerkin)(run, &trial, error);
}
