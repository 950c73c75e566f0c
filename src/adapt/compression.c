#include "adapt/compression.h"

#include "adapt/dispersion.h"
#include "adapt/level.h"
#include "adapt/radiation.h"
#include "adapt/reach.h"
#include "adapt/window.h"
#include "time/accuracy.h"

/* Of the target. Digits are cheaper in the solves than in the window, which takes more of them. */
#define SHARE_FOR_NOISE 0.1
#define SHARE_FOR_RULE 0.1
#define SHARE_FOR_WINDOW 0.25

#define SHARE_OF_UNAVOIDABLE 0.1 /* a target further under that error gains nothing */
#define MOST_UNAVOIDABLE 1e-2    /* its models overstate larger ones */
#define SHARE_IN_TRIAL 0.03      /* of its target, so that its findings are the sizes' own */
#define COARSEST_IN_TRIAL 1e-4

#define FINEST 1e-14
/* One solve finer than the far rule serves makes all of them slower. Keeping to that may add this
 * share of the unavoidable error. */
#define SHARE_FOR_SINGLE 0.5

/* Times the cube of a panel's radians: about the least that panels err by, on a smooth wall. */
#define PANEL_ERROR 1e-3

/* Of the growth by the time that a field wraps round: about that by the final time, by trial. */
#define GROWTH_POWER 0.25

/* The ringing of exact delays may be this share of what the steps would err by. */
#define SHARE_FOR_RINGING 0.25

static double error_of_panels(const cq_discretisation *run) {
    if (run->choice.sizes.high_order.count > 0) {
        return cq_offset_error(run);
    }
    const double radians = run->equation->basis->panel_size *
                           run->excitation->profile.typical_frequency /
                           run->problem->scene.wave_speed;
    return fmax(cq_offset_error(run), PANEL_ERROR * pow(fmin(radians, 1), 3));
}

/* What the run errs by however it is solved. Like the target, it is relative to the level. */
static double unavoidable_error(const cq_discretisation *run) {
    const cq_profile *profile = &run->excitation->profile;
    const double in_time = fmax(cq_expected_time_error(run->problem, profile), profile->noise);
    return fmin(fmax(in_time, run->equation ? error_of_panels(run) : 0), MOST_UNAVOIDABLE);
}

double cq_compression_target(const cq_discretisation *run) {
    return fmax(run->problem->time.tolerance, SHARE_OF_UNAVOIDABLE * unavoidable_error(run));
}

double cq_compressed_tolerance(const cq_discretisation *run) {
    return fmax(run->problem->time.tolerance, SHARE_FOR_WINDOW * cq_compression_target(run));
}

/* A looser tolerance needs less damping, which magnifies the solves' errors less. */
static cq_status redesign(cq_pool *pool, const cq_discretisation *run, bool exact_delays,
                          cq_plan *plan, cq_error *error) {
    const cq_time_settings *asked = &run->problem->time;
    cq_time_settings settings = exact_delays ? cq_with_exact_delays(*asked) : *asked;
    cq_density_layout layout;
    settings.tolerance = cq_compressed_tolerance(run);
    CQ_TRY(cq_layout_design(pool, &settings, run->demands, &run->excitation->survey,
                            &run->excitation->profile, &layout, error));
    layout.exact_delays = exact_delays;
    return cq_plan_create(pool, asked, &layout, plan, error);
}

/* A delay between the steps rings unless the band is resolved, and the ringing is magnified. */
static cq_status try_exact_delays(cq_pool *pool, const cq_discretisation *run, cq_plan *plan,
                                  bool *suit, cq_error *error) {
    const cq_profile *profile = &run->excitation->profile;
    double ringing;
    CQ_TRY(redesign(pool, run, true, plan, error));
    CQ_TRY(cq_plan_data_error(plan, run->demands, &run->excitation->survey, 0, &ringing, error));
    const double of_steps = cq_expected_time_error(run->problem, profile) - profile->unresolved;
    *suit = ringing <= fmax(SHARE_FOR_RINGING * of_steps * profile->peak,
                            run->problem->time.tolerance * run->level);
    return CQWAVE_OK;
}

/* The most that reaches an observer of an error on the boundary, before the damping is undone. */
static double gain_to_observers(const cq_discretisation *run) {
    const cq_scene *scene = &run->problem->scene;
    const cq_observers *observers = &run->excitation->observers;
    const double damping = -run->plan.layout.log_radius / run->plan.step;
    double gain = run->problem->store_density ? 1 : DBL_MIN; /* they may be read at the wall */
    for (size_t w = 0; w < observers->count; w++) {
        const double travel = observers->at[w].clearance / scene->wave_speed;
        gain = fmax(gain, observers->at[w].spreading * exp(-damping * travel));
    }
    return gain;
}

/* In a room an error is repeated for as long as the damping lets it, or builds up in the mean
 * pressure. That magnifies the field too, to which the error is relative. */
static double gain_in_room(const cq_discretisation *run, cq_complex s) {
    const cq_scene *scene = &run->problem->scene;
    const double echoes = scene->interior ? 1 + 1 / (creal(s) * cq_scene_crossing_time(scene)) : 1;
    const double of_mean = cq_resonance_gain(run->demands.room, s);
    return of_mean * fmax(of_mean, echoes);
}

/* On a fluid body the lighter fluid's terms outweigh the other's by the ratio of their densities,
 * so a residual that is small beside them need not be beside the field. */
static double contrast_of(const cq_scene *scene) {
    double contrast = 1;
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        const cq_wall *wall = &scene->obstacles[i].wall;
        if (wall->kind == CQ_FLUID) {
            contrast = fmax(contrast, fmax(wall->density, 1 / wall->density));
        }
    }
    return contrast;
}

cq_status cq_noise_sizes(cq_pool *pool, const cq_discretisation *run, double **sizes,
                         cq_error *error) {
    const cq_plan *plan = &run->plan;
    CQ_ALLOCATE(pool, *sizes, plan->layout.solve_count, error);
    CQ_TRY(cq_plan_amplitudes(plan, &run->excitation->survey, *sizes, error));
    const double gain = gain_to_observers(run) * contrast_of(&run->problem->scene);
    for (size_t solve = 0; solve < plan->layout.solve_count; solve++) {
        (*sizes)[solve] *= gain * gain_in_room(run, cq_plan_frequency(plan, solve).exact_s);
    }
    return CQWAVE_OK;
}

static double level_of_echo(const cq_discretisation *run) {
    const double quiet = cq_quiet_share(run->problem, run->excitation) *
                         cq_level_before_solves(run->problem, run->excitation);
    return fmax(fmin(run->level, quiet), DBL_MIN);
}

static cq_status choose_accuracies(cq_pool *pool, cq_discretisation *run, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_plan *plan = &run->plan;
    double *sizes;
    double *accuracies;
    CQ_TRY(cq_noise_sizes(&scratch, run, &sizes, error));
    CQ_ALLOCATE(pool, accuracies, plan->layout.solve_count, error);
    plan->layout.accuracies = accuracies;
    const int64_t last_step = cq_last_heard_step(run);
    const double level = level_of_echo(run);
    const double target = cq_compression_target(run);
    const double allowed = SHARE_FOR_NOISE * target * level;
    if (run->problem->scene.dimension == 3 && !plan->settings.all_frequencies) {
        cq_plan_spread_noise(plan, sizes, last_step, allowed, CQ_FINEST_BY_RULE, accuracies);
        /* Beside a point source the data are far larger than what they radiate. */
        const double overstated =
            fmax(run->excitation->profile.peak / fmax(run->level, DBL_MIN), 1);
        if (cq_plan_noise(plan, sizes, last_step) <=
            sqrt(overstated) * fmax(target, SHARE_FOR_SINGLE * unavoidable_error(run)) * level) {
            return CQWAVE_OK;
        }
    }
    cq_plan_spread_noise(plan, sizes, last_step, allowed, FINEST, accuracies);
    return CQWAVE_OK;
}

/* The rule errs by a share of the total field. In a room that may grow, and both the rule and the
 * panels put it out of tune for as long as it rings. */
static double allowed_for_rule(const cq_discretisation *run) {
    const cq_problem *problem = run->problem;
    const cq_profile *profile = &run->excitation->profile;
    const double ringing =
        problem->scene.interior ? fmax(problem->time.final - profile->loud_from, 0) : 0;
    const double radians =
        1 + ringing * (profile->typical_frequency + 1 / cq_scene_crossing_time(&problem->scene));
    const double growth =
        pow(cq_wrap_growth(&problem->time, run->demands.room, profile), GROWTH_POWER);
    const double field = growth * cq_level_before_solves(problem, run->excitation);
    return SHARE_FOR_RULE * fmax(cq_compression_target(run) / radians, unavoidable_error(run)) *
           level_of_echo(run) / fmax(field, DBL_MIN);
}

static cq_status choose_reach(cq_discretisation *run, cq_error *error) {
    double defect;
    CQ_TRY(cq_mean_defect(run, &defect, error));
    run->plan.layout.reach = cq_reach_for(&run->plan, defect, allowed_for_rule(run));
    return CQWAVE_OK;
}

cq_status cq_compressed_layout(cq_pool *pool, const cq_discretisation *run,
                               cq_density_layout *layout, cq_error *error) {
    cq_discretisation compressed = *run;
    bool exact = false;
    if (cq_is_shifted(&run->problem->time)) {
        CQ_TRY(try_exact_delays(pool, run, &compressed.plan, &exact, error));
    }
    if (!exact) {
        CQ_TRY(redesign(pool, run, false, &compressed.plan, error));
    }
    CQ_TRY(choose_accuracies(pool, &compressed, error));
    CQ_TRY(choose_reach(&compressed, error));
    *layout = compressed.plan.layout;
    return CQWAVE_OK;
}

cq_status cq_must_keep_steps(const cq_discretisation *run, bool *keeps, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_plan plan;
    bool suit = true;
    if (cq_is_shifted(&run->problem->time)) {
        CQ_TRY(try_exact_delays(&scratch, run, &plan, &suit, error));
    }
    *keeps = !suit;
    return CQWAVE_OK;
}

/* No trial is taken back to time, so nothing magnifies its errors. */
double cq_trial_accuracy(const cq_discretisation *trial) {
    const double share = trial->level / fmax(trial->excitation->profile.peak, DBL_MIN);
    return cq_clamp(SHARE_IN_TRIAL * trial->choice.target * fmin(share, 1) /
                        contrast_of(&trial->problem->scene),
                    trial->problem->scene.dimension == 3 ? CQ_FINEST_BY_RULE : FINEST,
                    COARSEST_IN_TRIAL);
}

double cq_trial_reach(const cq_discretisation *trial) {
    const cq_operator *matrix = trial->equation->matrix;
    double defect = 0;
    for (size_t solve = 0; matrix->far_defect && solve < trial->plan.layout.solve_count; solve++) {
        defect = fmax(defect, matrix->far_defect(matrix, cq_plan_frequency(&trial->plan, solve).s));
    }
    return cq_reach_for(&trial->plan, defect, SHARE_FOR_RULE * trial->choice.target);
}
