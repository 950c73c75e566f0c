#include "adapt/estimate.h"

#include "adapt/compression.h"
#include "adapt/dispersion.h"
#include "adapt/rounding.h"
#include "time/accuracy.h"

/* Orders of the filters that keep the top of the band and take it out. The first lets through
 * under 1e-3 of a wave with ten steps a period. */
enum { HIGH_PASS_ORDER = 6, LOW_PASS_ORDER = 4 };

/* Six points err at their middle by 5 / 1024 of the sixth difference, which is 64 such filters. */
#define INTERPOLATION (5.0 / 16)

/* Found by trial against exact solutions. */
#define MARGIN 2.0                   /* on what is measured only at samples */
#define MOST_GAIN 20.0               /* of an error in the data, on its way to a receiver */
#define NOISE_OVER_DISPERSION 30.0   /* the most that the shifts' noise comes to */
#define ARTEFACT_OVER_DISPERSION 8.0 /* the same for their artefact in the misfit of panels */
#define LEAST_TRUE_SHARE 0.25        /* of such a misfit */
#define TRANSFORM_ROUNDINGS 16.0
#define ROOM_MARGIN 8.0 /* on the rounding that the mean pressure of a hard room builds up */

/* A causal filter, ((1 + sign zeta) / (1 + lambda))^order, which passes its own end of the band. */
static const cq_complex *filter(const cq_plan *plan, double sign, int order,
                                const cq_complex *spectrum, cq_complex *filtered) {
    const double scale = 1 / (1 + exp(plan->layout.log_radius));
    for (size_t solve = 0; solve < plan->layout.solve_count; solve++) {
        const cq_complex zeta = cexp(-cq_plan_frequency(plan, solve).exact_s * plan->step);
        filtered[solve] = spectrum[solve];
        for (int i = 0; i < order; i++) {
            filtered[solve] *= scale * (1 + sign * zeta);
        }
    }
    return filtered;
}

/* The share of the data that the high-pass filter of this order lets through. */
static double high_pass_share(const cq_discretisation *discrete, int order) {
    const cq_profile *profile = &discrete->excitation->profile;
    double share = 0;
    for (size_t band = 0; band < CQ_PROFILE_BANDS; band++) {
        share += profile->shares[band] *
                 pow(sin(profile->frequencies[band] * discrete->plan.step / 2), order);
    }
    return share;
}

/* A far field is read later than its time. */
static int64_t last_step_of(const cq_discretisation *discrete, size_t observer) {
    const cq_observers *observers = &discrete->excitation->observers;
    int64_t advance = 0;
    if (observer >= observers->point_count && observer < observers->count) {
        cq_far_plane_for(discrete, observers->at[observer].point, &advance);
    }
    return (int64_t)discrete->plan.settings.steps + advance;
}

void cq_examine_misfit(const cq_discretisation *discrete, cq_inverse *inverse,
                       size_t residual_point, const cq_complex *misfit, cq_findings *found) {
    const cq_vec point = discrete->equation->residual_points.traces[residual_point].point;
    const double distance =
        fmin(cq_distance_to_probes(&discrete->excitation->observers, point),
             cq_distance_to_pixels(discrete->problem, &discrete->excitation->observers, point));
    const size_t last_step = discrete->plan.settings.steps + discrete->demands.heard_overrun;
    const double peak = cq_inverse_peak(inverse, misfit, (int64_t)last_step);
    found->misfit = fmax(found->misfit, peak);
    found->evanescent =
        fmax(found->evanescent, cq_evanescent_share(discrete, residual_point, distance) * peak);
}

/* Resolved data give each stage a known share, and the first eigenvalue's solution over its share
 * errs by dispersion alone. This leaves the rest. */
static const cq_complex *beyond_first_stage(const cq_plan *plan, const cq_complex *field,
                                            cq_complex *rest) {
    const cq_scheme scheme = plan->settings.scheme;
    for (size_t solve = 0; solve < plan->layout.solve_count; solve++) {
        const cq_complex z = cq_plan_frequency(plan, solve).exact_s * plan->step;
        cq_complex share = 0;
        for (size_t stage = 0; stage < cq_scheme_stage_count(scheme); stage++) {
            share +=
                plan->modes[solve].gather[stage] * cexp(z * cq_scheme_stage_offset(scheme, stage));
        }
        rest[solve] = field[solve] * (plan->layout.stages[solve] > 0 ? 1 : 1 - 1 / share);
    }
    return filter(plan, 1, LOW_PASS_ORDER, rest, rest);
}

static double dispersion_in(const cq_discretisation *discrete, cq_inverse *inverse, size_t observer,
                            double peak, const cq_complex *field, cq_complex *spare) {
    const cq_plan *plan = &discrete->plan;
    const int order = cq_scheme_order(plan->settings.scheme) + 1;
    const double scale = 1 / fmax(high_pass_share(discrete, order), DBL_MIN);
    filter(plan, -1, order, field, spare);
    for (size_t solve = 0; solve < plan->layout.solve_count; solve++) {
        spare[solve] *= scale;
    }
    return cq_dispersion_at(discrete->problem, &discrete->excitation->profile,
                            discrete->equation->basis->panel_size,
                            &discrete->excitation->observers.at[observer], peak,
                            cq_inverse_times(inverse, last_step_of(discrete, observer)),
                            cq_inverse_run(inverse, spare));
}

/* A resonance that is out of tune by some share errs by that share of this. */
static double ringing_in(const cq_discretisation *discrete, cq_inverse *inverse, size_t observer,
                         const cq_complex *field) {
    const cq_scene *scene = &discrete->problem->scene;
    const cq_time_grid times = cq_inverse_times(inverse, last_step_of(discrete, observer));
    const double *signal = cq_inverse_run(inverse, field);
    const double passed =
        discrete->excitation->profile.fade[0] + cq_scene_crossing_time(scene) +
        discrete->excitation->observers.at[observer].clearance / scene->wave_speed;
    double ringing = 0;
    for (size_t n = 1; n < times.count; n++) {
        const double late = times.start + (double)n * times.step - passed;
        ringing = fmax(ringing, late * fabs(signal[n] - signal[n - 1]) / times.step);
    }
    return ringing;
}

static double noise_in(const cq_discretisation *discrete, const cq_complex *field,
                       int64_t last_step) {
    const cq_plan *plan = &discrete->plan;
    double noise = 0;
    for (size_t solve = 0; solve < plan->layout.solve_count; solve++) {
        const cq_complex s = cq_plan_frequency(plan, solve).exact_s;
        const double size = cq_resonance_gain(discrete->demands.room, s) * cabs(field[solve]);
        noise = hypot(noise, cq_solve_noise(plan, solve, size, last_step));
    }
    return noise;
}

/* The shifts' noise makes the field oscillate from step to step. The misfit does not tell how much
 * of that reaches a probe, but there it can be seen, since no resolved signal is like it. */
void cq_examine_field(const cq_discretisation *discrete, cq_inverse *inverse, size_t observer,
                      const cq_complex *field, cq_complex *spare, cq_findings *found) {
    const cq_plan *plan = &discrete->plan;
    const int64_t last_step = last_step_of(discrete, observer);
    struct cq_observation *at = &found->at[observer];
    at->field = cq_inverse_peak(inverse, field, last_step);
    at->at_rest = cq_inverse_peak(inverse, field, plan->layout.first_step);
    if (plan->layout.accuracies) {
        at->noise = noise_in(discrete, field, last_step);
    }
    if (discrete->equation->misfit_is_modelled) {
        at->ringing = ringing_in(discrete, inverse, observer, field);
    }
    if (plan->settings.scheme != CQ_SPECTRAL) {
        at->dispersion = dispersion_in(discrete, inverse, observer, at->field, field, spare);
    }
    if (cq_scheme_stage_count(plan->settings.scheme) > 1) {
        at->stages = cq_inverse_peak(inverse, beyond_first_stage(plan, field, spare), last_step);
    }
    if (cq_has_shift_noise(discrete->problem)) {
        at->odd_even =
            cq_inverse_peak(inverse, filter(plan, -1, HIGH_PASS_ORDER, field, spare), last_step);
    }
}

/* The trapezoidal rule's s is so large where the shifts' noise is that radiating it would mislead.
 */
void cq_examine_radiated(const cq_discretisation *discrete, cq_inverse *inverse, size_t observer,
                         const cq_complex *radiated, cq_complex *spare, cq_findings *found) {
    const cq_plan *plan = &discrete->plan;
    if (cq_has_shift_noise(discrete->problem) && plan->settings.scheme == CQ_TRAPEZOIDAL) {
        radiated = filter(plan, 1, LOW_PASS_ORDER, radiated, spare);
    }
    const bool is_mean = observer == discrete->excitation->observers.count;
    *(is_mean ? &found->leaked : &found->at[observer].radiated) =
        cq_inverse_peak(inverse, radiated, last_step_of(discrete, observer));
}

static cq_status find_data_noise(cq_discretisation *discrete, cq_error *error) {
    CQ_SCRATCH(scratch);
    double *sizes;
    CQ_TRY(cq_noise_sizes(&scratch, discrete, &sizes, error));
    discrete->data_noise = cq_plan_noise(&discrete->plan, sizes, cq_last_heard_step(discrete));
    return CQWAVE_OK;
}

cq_status cq_find_data_errors(cq_discretisation *discrete, cq_error *error) {
    if (discrete->plan.layout.accuracies) {
        CQ_TRY(find_data_noise(discrete, error));
    }
    const cq_observers *observers = &discrete->excitation->observers;
    double soonest = INFINITY;
    for (size_t w = 0; w < observers->count; w++) {
        soonest = fmin(soonest, observers->at[w].clearance / discrete->problem->scene.wave_speed);
    }
    return cq_plan_data_error(&discrete->plan, discrete->demands, &discrete->excitation->survey,
                              soonest, &discrete->data_error, error);
}

/* Steps that alias the data leave them a false mean, on which a hard room's pressure builds up. */
static double aliasing_gain(const cq_discretisation *discrete) {
    const double step = discrete->plan.step / (double)discrete->excitation->profile.oversampling;
    const double final = discrete->plan.settings.final;
    const bool reaches_mean = discrete->excitation->survey.band * step > 2 * M_PI;
    return reaches_mean ? (cq_resonance_gain(discrete->demands.room, 1 / final) - 1) * step / final
                        : 0;
}

/* `gain` takes an error in the data to the observer. */
static cq_estimate estimate_in_time(const cq_discretisation *discrete, double gain) {
    const cq_profile *profile = &discrete->excitation->profile;
    const cq_density_layout *layout = &discrete->plan.layout;
    const bool cut = layout->first_step == 0 && discrete->excitation->survey.onset < 0;
    return (cq_estimate){
        .unresolved =
            MARGIN * (gain + aliasing_gain(discrete)) * profile->unresolved * profile->peak,
        .transform = MARGIN * gain * discrete->data_error,
        .wrapped = gain * profile->peak * exp(layout->log_radius * (double)layout->period),
        .early = cut ? gain * profile->peak * profile->early_peak : 0};
}

cq_estimate cq_estimate_in_time(const cq_discretisation *discrete) {
    const cq_observers *observers = &discrete->excitation->observers;
    double gain = 0;
    for (size_t w = 0; w < observers->count; w++) {
        gain = fmax(gain, observers->at[w].spreading);
    }
    return estimate_in_time(discrete, gain);
}

/* Panels are shifted by their distance from each other in the matrix, and from a point in the
 * misfit. The difference looks like a misfit, but is counted already as dispersion. */
static double without_artefact(const cq_discretisation *discrete, double space, double dispersion) {
    const cq_problem *problem = discrete->problem;
    const bool has_artefact = cq_is_shifted(&discrete->plan.settings) &&
                              !problem->method->least_squares &&
                              !discrete->equation->misfit_is_modelled;
    return has_artefact
               ? fmax(space - ARTEFACT_OVER_DISPERSION * dispersion, LEAST_TRUE_SHARE * space)
               : space;
}

/* The panels' relative error at the loudest observer tells how far out of tune they are. A room's
 * echoes are in the margin on what is radiated, so there the offset alone is left. */
static double detuning_of(const cq_discretisation *discrete, const cq_findings *found) {
    const cq_observers *observers = &discrete->excitation->observers;
    double loudest = 0;
    double of_panels = 0;
    for (size_t w = 0; w < observers->count && !discrete->problem->scene.interior; w++) {
        const double loudness = found->at[w].field / fmax(observers->at[w].spreading, 1);
        of_panels = loudness > loudest ? found->at[w].radiated / found->at[w].field : of_panels;
        loudest = fmax(loudest, loudness);
    }
    return of_panels + cq_offset_error(discrete);
}

/* The relative error that an equation's own solves for it do not show. */
static double unseen_share(const cq_discretisation *discrete) {
    const cq_error_solves *solves = discrete->equation->error_solves;
    const cq_profile *profile = &discrete->excitation->profile;
    double share = solves->unseen_error;
    for (size_t band = 0; band < CQ_PROFILE_BANDS; band++) {
        const double frequency = profile->frequencies[band];
        share += frequency > solves->top_frequency && frequency * discrete->plan.step < M_PI
                     ? profile->shares[band]
                     : 0;
    }
    return share;
}

static double space_error(const cq_discretisation *discrete, const cq_findings *found,
                          size_t observer, double gain, double detuning) {
    const cq_problem *problem = discrete->problem;
    const cq_observers *observers = &discrete->excitation->observers;
    const struct cq_observation *at = &found->at[observer];
    const double peak = discrete->excitation->profile.peak;
    const double spreading = observers->at[observer].spreading;
    const bool far = observer >= observers->point_count;
    const double of_offset =
        cq_offset_error(discrete) * fmax(at->field, spreading * fmin(peak, discrete->level));
    if (discrete->equation->error_solves) {
        return fmax(cq_radiation_margin(discrete) * at->radiated, far ? 0 : found->evanescent) +
               of_offset + unseen_share(discrete) * at->field;
    }
    const double radiated =
        cq_radiation_margin(discrete) * at->radiated + (far ? 0 : found->evanescent);
    /* The shifts' noise is nearly as large elsewhere as on the boundary. With all frequencies,
     * though, the misfit is mostly late noise that does not travel. */
    const bool travels = cq_has_shift_noise(problem) && !problem->time.all_frequencies;
    const double noise =
        travels ? fmin(spreading * found->misfit, NOISE_OVER_DISPERSION * at->dispersion) : 0;
    const double of_signal =
        high_pass_share(discrete, HIGH_PASS_ORDER) * fmin(at->field, fmax(spreading, 1) * peak);
    const double most = cq_radiation_margin(discrete) * fmax(gain, far ? 0 : 1) * found->misfit;
    return without_artefact(discrete, fmin(fmax(radiated, noise), most), at->dispersion) +
           fmin(detuning * at->ringing, at->field) + MARGIN * found->leaked +
           MARGIN * fmax(at->odd_even - of_signal, 0) + of_offset;
}

static cq_estimate estimate_at(const cq_discretisation *discrete, const cq_findings *found,
                               size_t observer, double detuning) {
    const struct cq_observation *at = &found->at[observer];
    const double spreading = discrete->excitation->observers.at[observer].spreading;
    const double peak = fmax(discrete->excitation->profile.peak, DBL_MIN);
    const double most_gain = MOST_GAIN * fmax(spreading, 1);
    const double gain = cq_clamp(at->field / peak, spreading, most_gain);
    cq_estimate estimate = estimate_in_time(discrete, gain);
    estimate.space = space_error(discrete, found, observer, gain, detuning);
    if (discrete->problem->snapshots.time_count > 0 && cq_plan_interpolates(&discrete->plan)) {
        estimate.unresolved +=
            INTERPOLATION * high_pass_share(discrete, HIGH_PASS_ORDER) * at->field;
    }
    estimate.dispersion = at->dispersion + at->stages;
    /* A weak echo is what is left of strong densities, and has their errors. */
    estimate.compression =
        fmax(at->noise, discrete->data_noise * fmin(discrete->level / peak, 1)) +
        discrete->rule_error *
            (fmax(at->field, spreading * fmin(peak, discrete->level)) + at->ringing);
    if (cq_is_limited_by_rounding(discrete) || discrete->equation->error_solves) {
        const double in_room =
            cq_resonance_gain(discrete->demands.room, 1 / discrete->plan.settings.final);
        estimate.rounding =
            TRANSFORM_ROUNDINGS * DBL_EPSILON *
            fmax((gain + ROOM_MARGIN * (in_room - 1)) * discrete->excitation->profile.peak,
                 at->field);
        estimate.space +=
            fmin(gain, fmax(spreading, 1)) * cq_rounding_of(discrete, found->strength);
    }
    /* Whatever is there before the wave has wrapped round, and a growing field only adds to it. */
    if (discrete->demands.room.strength > 0 && estimate.early == 0) {
        estimate.wrapped = fmax(estimate.wrapped, MARGIN * at->at_rest);
    }
    return estimate;
}

cq_estimate cq_estimate_of(const cq_discretisation *discrete, const cq_findings *found) {
    const double detuning = detuning_of(discrete, found);
    cq_estimate worst = {0};
    double field = 0;
    for (size_t w = 0; w < discrete->excitation->observers.count; w++) {
        const cq_estimate here = estimate_at(discrete, found, w, detuning);
        worst = cq_estimate_total(here) <= cq_estimate_total(worst) ? worst : here;
        field = fmax(field,
                     found->at[w].field / fmax(discrete->excitation->observers.at[w].spreading, 1));
    }
    worst.misfit = fmin(found->misfit, DBL_MAX);
    worst.field = field;
    return worst;
}
