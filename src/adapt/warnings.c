#include "adapt/warnings.h"

#include "adapt/arrival.h"

/* Of the reference level. A run that is wrong by 0.1 must warn, and one that is right to 0.01 must
 * not; this leaves the estimate room on both sides. */
#define WARNING_LEVEL 0.06

/* Shares of the incident peak. */
#define EARLY_LEVEL 1e-3
#define UNHEARD 1e-3 /* a scheme's own noise, ahead of a wavefront, is less */

/* Found by trial, on runs whose true errors were known. */
#define COARSE_PANEL 0.6 /* wavelengths */
#define LOUDER 2.0       /* the most that an echo lifts the level, outside */
#define WORSE 3.0        /* times what was foreseen, for a cause to be named again */
#define NAMED_PART 0.5   /* of the chief cause, for another to be named */

cq_status cq_warn(cq_warnings *warnings, const char *text, cq_error *error) {
    if (warnings->count == CQ_MOST_WARNINGS) {
        return CQWAVE_OK;
    }
    CQ_TRY(cq_format(warnings->pool, &warnings->texts[warnings->count], error, "%s", text));
    warnings->count++;
    if (warnings->warned) {
        warnings->warned(text, warnings->context);
    }
    return CQWAVE_OK;
}

static bool has_pistons_alone(const cq_problem *problem) {
    return problem->piston_count > 0 && !problem->incident->waves;
}

static cq_status warn_of_lateness(const cq_problem *problem, cq_arrival arrival,
                                  cq_warnings *warnings, cq_error *error) {
    const bool wave = arrival.silence == CQ_LATE_WAVE;
    /* Rounded up, so that four digits do not undercut it. */
    const double enough = arrival.enough * 1.001;
    cq_error cause;
    cq_error advice;
    const bool pistons = has_pistons_alone(problem);
    if (wave) {
        cq_error_set(&cause, "%s only at t = %.4g",
                     pistons ? "the piston starts" : "the wave reaches the obstacles",
                     arrival.wave);
    } else {
        cq_error_set(&cause, "the %s reaches no receiver by t = %.4g, but only at t = %.4g",
                     pistons ? "piston's sound" : "echo", cq_last_heard(problem), arrival.echo);
    }
    if (cq_has_snapshots_alone(problem)) {
        cq_error_set(&advice,
                     "add a time of about %.4g to snapshots.times, and let time.final reach it",
                     arrival.echo + (arrival.enough - arrival.echo) / 4);
    } else {
        cq_error_set(&advice, "increase time.final to %.4g%s, or %s", enough,
                     problem->steps_given ? " and time.steps in proportion" : "",
                     wave ? (pistons ? "lessen its delay" : "start the wave earlier")
                          : "move a receiver nearer");
    }
    cq_error note;
    cq_error_set(&note, "the scattered field is zero: %s; %s", cause.message, advice.message);
    return cq_warn(warnings, note.message, error);
}

static const char *cause_of_no_data(const cq_problem *problem) {
    if (problem->own_data.function) {
        return "the boundary data are zero up to the final time; check the callback, or increase "
               "time.final";
    }
    if (has_pistons_alone(problem)) {
        return "the pistons cancel; change one piston's amplitude";
    }
    return problem->scene.ground == CQ_SOFT_GROUND
               ? "the waves and their reflections cancel on the obstacles, as a wave that grazes a "
                 "soft ground does; change one wave's direction or amplitude"
               : "the waves cancel on the obstacles; change one wave's amplitude";
}

static cq_status warn_of_silence(const cq_problem *problem, cq_arrival arrival,
                                 cq_warnings *warnings, cq_error *error) {
    if (arrival.silence == CQ_NO_DATA) {
        cq_error note;
        cq_error_set(&note, "the scattered field is zero: %s", cause_of_no_data(problem));
        return cq_warn(warnings, note.message, error);
    }
    const bool late = arrival.silence == CQ_LATE_WAVE || arrival.silence == CQ_LATE_ECHO;
    return late ? warn_of_lateness(problem, arrival, warnings, error) : CQWAVE_OK;
}

cq_status cq_warn_of_no_echo(const cq_discretisation *discrete, double scattered_seen,
                             cq_warnings *warnings, cq_error *error) {
    const cq_excitation *excitation = discrete->excitation;
    const bool unheard = scattered_seen <= UNHEARD * excitation->profile.peak;
    return unheard ? warn_of_lateness(discrete->problem, excitation->arrival, warnings, error)
                   : CQWAVE_OK;
}

/* A line for each cause that matters, with `lead` before it. */
static cq_status name_causes(const cq_discretisation *discrete, cq_estimate estimate,
                             const char *lead, double *said, cq_warnings *warnings,
                             cq_error *error) {
    const cq_blame_sheet sheet = cq_find_causes(discrete, estimate);
    for (cq_cause cause = 0; cause < CQ_CAUSE_COUNT; cause++) {
        if (sheet.of[cause] >= NAMED_PART * sheet.of[sheet.chief] &&
            cq_estimate_total(estimate) > WORSE * said[cause]) {
            cq_error note;
            cq_error_set(&note, "%s of the reference level, because of %s", lead,
                         cq_describe_cause(discrete, &sheet, cause).message);
            CQ_TRY(cq_warn(warnings, note.message, error));
            said[cause] = cq_estimate_total(estimate);
        }
    }
    return CQWAVE_OK;
}

static cq_status warn_if_out_of_reach(const cq_discretisation *discrete, cq_warnings *warnings,
                                      cq_error *error) {
    const cq_problem *problem = discrete->problem;
    const cq_excitation *excitation = discrete->excitation;
    if (!cq_is_promised(problem) || excitation->arrival.silence != CQ_AUDIBLE ||
        !(discrete->level > 0)) {
        return CQWAVE_OK;
    }
    const double highest =
        fmax(discrete->level, fmin(excitation->levels.on_wall,
                                   problem->scene.interior ? INFINITY : LOUDER * discrete->level));
    cq_estimate least = cq_estimate_in_time(discrete);
    least.space = discrete->level *
                  (discrete->choice.missed ? discrete->choice.expected : excitation->profile.noise);
    if (cq_estimate_total(least) <= problem->time.tolerance * highest && !discrete->choice.missed) {
        return CQWAVE_OK;
    }
    cq_error lead;
    cq_error_set(&lead, "time.tolerance = %g is out of reach: expect an error of about %.0e",
                 problem->time.tolerance, cq_estimate_total(least) / discrete->level);
    return name_causes(discrete, least, lead.message, warnings->foreseen, warnings, error);
}

/* Neither such densities nor their misfit see a source's footprint. */
static bool misses_a_source(const cq_discretisation *discrete) {
    const cq_problem *problem = discrete->problem;
    const double spacing =
        cq_scene_spacing(&problem->scene, cq_scene_measure(&problem->scene) /
                                              (double)discrete->equation->basis->count);
    bool missed = false;
    for (size_t i = 0; discrete->choice.sizes.ungraded && i < problem->point_sources.count; i++) {
        missed |= cq_scene_clearance(&problem->scene, problem->point_sources.points[i], NULL) <
                  spacing / 2;
    }
    return missed;
}

static cq_status warn_of_early_start(const cq_problem *problem, double share, cq_warnings *warnings,
                                     cq_error *error) {
    const bool pistons = has_pistons_alone(problem);
    cq_error note;
    cq_error_set(&note, "%s at t = 0 (%.2g of its peak), so the field does not start from rest; %s",
                 pistons ? "the piston is already moving"
                 : problem->piston_count > 0
                     ? "a piston is already moving, or the incident wave on the obstacle,"
                     : "the incident wave is already on the obstacle",
                 share,
                 pistons ? "increase its delay"
                         : "increase the wave's delay, or move its center away");
    return cq_warn(warnings, note.message, error);
}

cq_status cq_warn_early(const cq_discretisation *discrete, cq_warnings *warnings, cq_error *error) {
    const cq_problem *problem = discrete->problem;
    const cq_profile *profile = &discrete->excitation->profile;
    const double panel_size = discrete->equation->basis->panel_size;
    cq_error note;
    for (size_t i = 0; i < cq_min(problem->warning_count, CQ_MOST_WARNINGS / 2); i++) {
        CQ_TRY(cq_warn(warnings, problem->warnings[i], error));
    }
    CQ_TRY(warn_of_silence(problem, discrete->excitation->arrival, warnings, error));
    if (misses_a_source(discrete)) {
        CQ_TRY(
            cq_warn(warnings,
                    "the stored densities do not resolve a point source near a wall, so the result "
                    "may be wrong; run the deck afresh",
                    error));
    }
    if (profile->early_peak > EARLY_LEVEL) {
        CQ_TRY(warn_of_early_start(problem, profile->early_peak, warnings, error));
    }
    const double wavelength =
        2 * M_PI * cq_scene_slowest_speed(&problem->scene) / profile->typical_frequency;
    if (!profile->silent && panel_size > COARSE_PANEL * wavelength) {
        cq_error_set(
            &note,
            "the mesh is too coarse for the signal: panels are up to %.3g long and the "
            "wavelength is %.3g; increase space.panels, or if the units differ (millimetres "
            "taken for metres?) set the obstacle's scale",
            panel_size, wavelength);
        CQ_TRY(cq_warn(warnings, note.message, error));
    }
    return warn_if_out_of_reach(discrete, warnings, error);
}

cq_status cq_warn_of_errors(const cq_discretisation *discrete, cq_estimate estimate, double level,
                            cq_warnings *warnings, cq_error *error) {
    const cq_excitation *excitation = discrete->excitation;
    const double tolerance = discrete->problem->time.tolerance;
    const double total = cq_estimate_total(estimate);
    /* A field that was said to be zero is no measure for its error. */
    const bool unheard =
        excitation->arrival.silence != CQ_AUDIBLE &&
        estimate.field <= UNHEARD * fmax(excitation->survey.peak, excitation->profile.peak);
    if (excitation->profile.silent || unheard || !(level > 0)) {
        return CQWAVE_OK;
    }
    cq_error lead;
    if (total > WARNING_LEVEL * level) {
        cq_error_set(&lead, "the result may be wrong by %.2g", total / level);
        return name_causes(discrete, estimate, lead.message, (double[CQ_CAUSE_COUNT]){0}, warnings,
                           error);
    }
    if (cq_is_promised(discrete->problem) && total > tolerance * level) {
        cq_error_set(&lead, "time.tolerance = %g is not met: the error may be %.1e", tolerance,
                     total / level);
        return name_causes(discrete, estimate, lead.message, warnings->foreseen, warnings, error);
    }
    return CQWAVE_OK;
}
