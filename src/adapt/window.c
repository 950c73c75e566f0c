#include "adapt/window.h"

#include "adapt/dispersion.h"
#include "adapt/level.h"
#include "adapt/room.h"
#include "methods/method.h"

/* In final times: the longest overrun that is made for a far field, and for one that stored
 * densities may be asked for later. */
enum { LONGEST_OVERRUN = 1000, LONGEST_SPARE_OVERRUN = 2 };

/* The spectral scheme is held to its tolerance, so the data's errors leave room for the others and
 * for the estimate's margins. Walls that surround the fluid focus and repeat them. */
#define SPECTRAL_MARGIN 2.0
#define SPECTRAL_MARGIN_INSIDE 20.0

/* High-order panels know their own error well, which the loose bounds on these would drown. */
#define MARGIN_BESIDE_LOCAL 4.0

/* Where the echo alone sets the level, it is taken to be this share of a wave that only spreads. */
#define QUIET_ECHO 0.1
#define LEAST_CONTRAST 1e-3 /* a body of the outer fluid itself has no echo to keep digits of */

/* A far field at time t needs the boundary until t + |x| / c. */
static cq_demands overrun_of(const cq_problem *problem) {
    const cq_box box = problem->scene.bounds;
    const cq_vec corner = {fmax(-box.low.x, box.high.x), fmax(-box.low.y, box.high.y),
                           fmax(-box.low.z, box.high.z)};
    const double steps = cq_norm(corner) / problem->scene.wave_speed / problem->time.final *
                         (double)problem->time.steps;
    const bool for_later = problem->store_density && !problem->time.all_frequencies &&
                           steps <= LONGEST_SPARE_OVERRUN * (double)problem->time.steps;
    return (cq_demands){problem->scene.interior ? 0 : (size_t)fmin(steps, 1e15) + 2,
                        .overrun_required = problem->direction_count > 0 || for_later};
}

cq_status cq_window_horizon(const cq_problem *problem, double *horizon, cq_error *error) {
    const cq_demands demands = overrun_of(problem);
    const double extra =
        demands.overrun_required ? (double)demands.overrun / (double)problem->time.steps : 0;
    *horizon = problem->time.final * (1 + extra);
    if (extra <= LONGEST_OVERRUN) {
        return CQWAVE_OK;
    }
    cq_error_set(error,
                 "a far field is timed from the origin, and the obstacles are over %d final "
                 "times from there; translate them towards it",
                 LONGEST_OVERRUN);
    return cq_problem_blame(problem, "time", "final", CQWAVE_BAD_INPUT, error);
}

static size_t heard_overrun(const cq_problem *problem, size_t overrun) {
    const cq_box box = problem->scene.bounds;
    const cq_vec middle = cq_scale(0.5, cq_add(box.low, box.high));
    double reach = -INFINITY;
    for (size_t i = 0; i < problem->direction_count; i++) {
        reach = fmax(reach, cq_dot(problem->directions[i], middle) + cq_box_diagonal(box) / 2);
    }
    const double step = problem->time.final / (double)problem->time.steps;
    return (size_t)cq_clamp(reach / problem->scene.wave_speed / step + 2, 0, (double)overrun);
}

/* About the share of a wave that the most reflecting body returns. */
static double contrast_of(const cq_scene *scene) {
    double contrast = LEAST_CONTRAST;
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        const cq_wall *wall = &scene->obstacles[i].wall;
        contrast = fmax(contrast, wall->kind != CQ_FLUID
                                      ? 1
                                      : fabs(log(wall->density)) +
                                            fabs(log(wall->wave_speed / scene->wave_speed)));
    }
    return fmin(contrast, 1);
}

static double radians_across(const cq_scene *scene, const cq_profile *profile) {
    return CQ_RADIUS_SHARE * (cq_box_diagonal(scene->bounds) / scene->wave_speed) *
           profile->typical_frequency;
}

/* A small body that is not soft scatters little. */
double cq_quiet_share(const cq_problem *problem, const cq_excitation *excitation) {
    const cq_scene *scene = &problem->scene;
    const double radians = radians_across(scene, &excitation->profile);
    return cq_is_heard_directly(excitation->levels)
               ? 1
               : QUIET_ECHO * contrast_of(scene) *
                     (cq_scene_is_soft(scene) ? 1 : fmin(radians * radians, 1));
}

/* Errors in the data reach a receiver as the data do, and count against the level there. */
static double spare_digits(const cq_problem *problem, const cq_excitation *excitation) {
    const cq_scene *scene = &problem->scene;
    const cq_observers *observers = &excitation->observers;
    const cq_profile *profile = &excitation->profile;
    /* A body that is large for the wave casts a beam behind it. */
    const double beam = pow(1 + radians_across(scene, profile), (scene->dimension - 1) / 2.0);
    double gain = 0;
    for (size_t w = 0; w < observers->count; w++) {
        gain = fmax(gain, observers->at[w].spreading * (w < observers->point_count ? 1 : beam));
    }
    const double level = cq_level_before_solves(problem, excitation);
    const double by_level = level > 0 ? gain * profile->peak / level : 1;
    const double margin = scene->interior ? SPECTRAL_MARGIN_INSIDE : SPECTRAL_MARGIN;
    const double beside_panels =
        problem->method->aim(problem).local && !scene->interior ? MARGIN_BESIDE_LOCAL : 1;
    return log10((problem->time.scheme == CQ_SPECTRAL ? margin * beside_panels : 1) *
                 fmax(excitation->levels.slow_gain, 1) *
                 fmax(by_level, 1 / cq_quiet_share(problem, excitation)));
}

cq_demands cq_window_demands(const cq_problem *problem, const cq_excitation *excitation) {
    const cq_profile *profile = &excitation->profile;
    cq_demands demands = overrun_of(problem);
    /* The noise is a good part of the scheme's own error, and spreads both ways in time. */
    demands.acausal_error =
        cq_has_shift_noise(problem) ? cq_expected_time_error(problem, profile) / 3 : 0;
    demands.heard_overrun = heard_overrun(problem, demands.overrun);
    demands.spare_digits = spare_digits(problem, excitation);
    demands.room = cq_room_resonance(&problem->scene);
    demands.room.strength *= fmax(excitation->levels.slow_gain, 1);
    return demands;
}
