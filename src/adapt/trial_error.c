#include "adapt/trial_error.h"

#include "adapt/level.h"
#include "adapt/radiation.h"
#include "adapt/rounding.h"

#define MOST_OVER_MISFIT 2.0 /* the error in the fluid over that on the boundary */

/* Aliased data leave a misfit of their own size, which a wide margin would take for the sizes'. */
#define MARGIN_BESIDE_DATA 2.0

/* Panels converge slowly right beside a wall, so a picture is not asked for more than this. */
#define FINEST_FOR_PICTURES 1e-3

/* A pulse's peak at a receiver is at least this share of what its strongest frequency suggests. */
#define PEAK_SHARE 0.5

#define ECHO_CROSSINGS (1.0 / 3) /* found by trial, as is the most that this comes to */
#define MOST_ECHO_GAIN 5.0

/* A room's echoes are damped on their way too. A true misfit has slack enough for that. */
static double echo_gain(const cq_discretisation *trial, cq_complex s) {
    const cq_scene *scene = &trial->problem->scene;
    return scene->interior && trial->equation->misfit_is_modelled
               ? fmin(exp(creal(s) * ECHO_CROSSINGS * cq_scene_crossing_time(scene)),
                      MOST_ECHO_GAIN)
               : 1;
}

/* The misfit's peak, and its largest part that reaches a receiver without radiating. */
static void examine_misfits(const cq_discretisation *trial, const cq_complex *misfits,
                            double *on_boundary, double *evanescent) {
    const cq_problem *problem = trial->problem;
    const bool exponential = problem->method->least_squares;
    const double for_pictures =
        exponential ? 1 : fmin(trial->choice.target / FINEST_FOR_PICTURES, 1);
    *on_boundary = *evanescent = 0;
    for (size_t i = 0; i < trial->equation->residual_points.count; i++) {
        const cq_vec point = trial->equation->residual_points.traces[i].point;
        const double to_probes = cq_distance_to_probes(&trial->excitation->observers, point);
        /* Stored densities may be read right up to the boundary. */
        const double share = fmax(
            fmax(cq_evanescent_share(trial, i, to_probes), problem->store_density && exponential),
            for_pictures * cq_evanescent_share(trial, i,
                                               cq_distance_to_pixels(
                                                   problem, &trial->excitation->observers, point)));
        *on_boundary = fmax(*on_boundary, cabs(misfits[i]));
        *evanescent = fmax(*evanescent, share * cabs(misfits[i]));
    }
}

void cq_examine_trial(const cq_discretisation *trial, const cq_trial_weights *weights, size_t solve,
                      const cq_complex *density, const cq_complex *misfits,
                      const cq_complex *radiated, const cq_complex *fields,
                      cq_trial_findings *found) {
    const cq_problem *problem = trial->problem;
    const cq_observers *observers = &trial->excitation->observers;
    const double margin = cq_radiation_margin(trial);
    const double listening = fmax(problem->time.final - trial->excitation->profile.loud_from, 0);
    double on_boundary;
    double evanescent;
    examine_misfits(trial, misfits, &on_boundary, &evanescent);
    const cq_complex s = cq_plan_frequency(&trial->plan, solve).s;
    const double solves = solve == 0 && trial->demands.room.strength > 0 ? 1 : weights->solves_each;
    found->strength = fmax(found->strength, solves * cq_strength_of(trial, s, density));
    double error = 0;
    for (size_t w = 0; w < observers->count; w++) {
        const cq_observer *at = &observers->at[w];
        /* What is damped on the way there will be magnified again. */
        const double travel = fmin(at->clearance / problem->scene.wave_speed, listening);
        const double undamped = exp(creal(s) * travel);
        const double most =
            on_boundary * (w < observers->point_count ? 1 : MOST_OVER_MISFIT * at->spreading);
        error =
            fmax(error, margin * fmin(echo_gain(trial, s) * undamped * cabs(radiated[w]), most));
        const double field = weights->of_field * undamped * cabs(fields[w]);
        found->field = fmax(found->field, field);
        found->heard = fmax(found->heard, cq_share_heard(problem, observers, w) * field);
    }
    found->error =
        fmax(found->error,
             weights->of_error[solve] *
                 ((trial->equation->error_solves ? fmax(error, evanescent) : error + evanescent) +
                  cabs(radiated[observers->count])));
}

double cq_trial_level(const cq_discretisation *trial, cq_trial_findings found) {
    const cq_levels known = trial->excitation->levels;
    /* A room's resonances say little of a peak. */
    const bool tells = !trial->problem->scene.interior || known.heard == 0;
    const double scattered = PEAK_SHARE * found.heard * trial->excitation->profile.peak;
    return cq_judged_level(known, fmax(known.heard, tells ? scattered : 0));
}

double cq_trial_error(const cq_discretisation *trial, cq_trial_findings found) {
    const cq_problem *problem = trial->problem;
    const double peak = trial->excitation->profile.peak;
    const double level = fmax(cq_trial_level(trial, found), DBL_MIN);
    const double margin = problem->method->aim(problem).margin;
    const double for_data =
        fmax(margin * problem->time.tolerance / trial->choice.target, MARGIN_BESIDE_DATA);
    return (trial->choice.held_by_data ? fmin(margin, for_data) : margin) * found.error * peak /
               level +
           fmin(found.field, 1) * cq_rounding_of(trial, found.strength) / level +
           cq_offset_error(trial) * cq_clamp(found.field * peak / level, 1, MOST_OVER_MISFIT);
}

void cq_blame_panels(const cq_discretisation *trial, const cq_trial_weights *weights, size_t solve,
                     const cq_complex *density, cq_panel_blame *blames) {
    const cq_equation *equation = trial->equation;
    const cq_frequency frequency = cq_plan_frequency(&trial->plan, solve);
    const double weight = weights->of_error[solve];
    for (size_t p = 0; p < trial->choice.sizes.high_order.count; p++) {
        const cq_panel_blame here = equation->error_solves->blame(equation, frequency, density, p);
        blames[p] = (cq_panel_blame){fmax(blames[p].share, weight * here.share),
                                     fmax(blames[p].last, weight * here.last),
                                     fmax(blames[p].before, weight * here.before)};
    }
}
