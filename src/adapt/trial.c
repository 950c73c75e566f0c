#include "adapt/trial.h"

#include "adapt/dispersion.h"
#include "adapt/estimate.h"
#include "adapt/level.h"
#include "adapt/rounding.h"
#include "signals/samples.h"

/* The last frequency is tried whose importance still exceeds the target to each of these powers:
 * from the summit, where the data are largest, to the tail, where the wave is shortest. */
static const double levels[] = {0, 0.3, 0.65, 1};

#define LOOSEST_FOR_DATA 0.1 /* as the loosest tolerance */
#define MOST_OVER_MISFIT 2.0 /* the error in the fluid over that on the boundary */

#define SHARE_OF_DATA 0.25

/* Aliased data leave a misfit of their own size, which a wide margin would take for the sizes'. */
#define MARGIN_BESIDE_DATA 2.0
#define ABOVE_NOISE 2.0

/* Panels converge slowly right beside a wall, so a picture is not asked for more than this. */
#define FINEST_FOR_PICTURES 1e-3

/* A pulse's peak at a receiver is at least this share of what its strongest frequency suggests. */
#define PEAK_SHARE 0.5

#define ROUNDING 5e-15 /* a misfit at this share of the data is no longer the sizes' fault */

static double over_level(const cq_discretisation *discrete, double size) {
    return size / fmax(discrete->level, DBL_MIN);
}

static double error_of_data(const cq_discretisation *run) {
    const cq_estimate in_time = cq_estimate_in_time(run);
    /* The paper's window cuts the data off, but that error comes at its very end. */
    const double missed =
        in_time.unresolved + (run->problem->time.all_frequencies ? 0 : in_time.transform);
    return fmin(fmax(SHARE_OF_DATA * over_level(run, missed), run->excitation->profile.noise),
                LOOSEST_FOR_DATA);
}

/* Sizes need not go far below the time scheme's own error either. */
cq_size_choice cq_size_target(const cq_discretisation *run) {
    const cq_problem *problem = run->problem;
    const cq_size_aim aim = problem->method->aim(problem);
    const double for_scheme = fmin(
        aim.scheme_share * cq_expected_time_error(problem, &run->excitation->profile), aim.loosest);
    const double otherwise = fmax(problem->time.tolerance, for_scheme);
    const double for_data = error_of_data(run);
    return (cq_size_choice){.target = aim.by_trial ? fmax(otherwise, for_data) : 0,
                            .held_by_data = for_data > otherwise};
}

cq_time_settings cq_trial_settings(const cq_problem *problem, double target) {
    return (cq_time_settings){problem->time.final, problem->time.steps, CQ_SPECTRAL,
                              .tolerance = target};
}

/* The larger of a frequency's amplitude over the summit's, and the share of the spectrum above it.
 * Returns the summit. */
static double find_importance(size_t count, const double *amplitudes, double *importance) {
    const double summit = cq_samples_peak(count, amplitudes);
    double total = 0;
    for (size_t solve = count; solve-- > 0;) {
        total += amplitudes[solve];
        importance[solve] = total;
    }
    for (size_t solve = 0; solve < count && summit > 0; solve++) {
        importance[solve] = fmax(amplitudes[solve] / summit, importance[solve] / total);
    }
    return summit;
}

cq_status cq_trial_design(cq_pool *pool, const cq_discretisation *run,
                          const cq_time_settings *settings, cq_density_layout *layout,
                          cq_trial_weights *weights, cq_error *error) {
    const cq_excitation *excitation = run->excitation;
    cq_plan plan;
    double *amplitudes;
    double *importance;
    uint64_t *picked;
    *layout = run->plan.layout;
    if (run->plan.settings.scheme != CQ_SPECTRAL || run->plan.settings.all_frequencies) {
        CQ_TRY(cq_layout_design(pool, settings, run->demands, &excitation->survey,
                                &excitation->profile, layout, error));
    }
    CQ_TRY(cq_plan_create(pool, settings, layout, &plan, error));
    CQ_ALLOCATE(pool, amplitudes, layout->solve_count, error);
    CQ_ALLOCATE(pool, picked, CQ_MOST_TRIAL_SOLVES, error);
    CQ_ALLOCATE(pool, importance, layout->solve_count, error);
    CQ_TRY(cq_plan_amplitudes(&plan, &excitation->survey, amplitudes, error));
    const double summit = find_importance(layout->solve_count, amplitudes, importance);
    *weights =
        (cq_trial_weights){1 / fmax(summit, DBL_MIN),
                           .solves_each = (double)layout->solve_count / CQ_MOST_TRIAL_SOLVES};
    /* A frequency that the sizes miss altogether matters for as long as the margin magnifies it.
     * Noise or aliasing fills the band at about the target, and is not to be followed. */
    const double margin = run->problem->method->aim(run->problem).margin;
    const double faintest = run->choice.held_by_data ? ABOVE_NOISE * settings->tolerance
                                                     : settings->tolerance / sqrt(margin);
    /* A room's mean pressure answers most to the lowest frequency. */
    size_t count = 0;
    if (summit > 0 && run->demands.room.strength > 0) {
        weights->of_error[count] = weights->of_field;
        picked[count++] = layout->indices[0];
    }
    for (size_t i = 0; i < CQ_COUNT_OF(levels) && summit > 0; i++) {
        size_t solve = layout->solve_count - 1;
        while (importance[solve] < pow(faintest, levels[i])) {
            solve--;
        }
        if (count == 0 || picked[count - 1] < layout->indices[solve]) {
            weights->of_error[count] = importance[solve] / amplitudes[solve];
            picked[count++] = layout->indices[solve];
        }
    }
    layout->indices = picked;
    layout->solve_count = count;
    return CQWAVE_OK;
}

cq_size_search cq_trial_search(const cq_discretisation *trial, size_t solve_count,
                               cq_size_trial *try_sizes, void *context) {
    const cq_problem *problem = trial->problem;
    const cq_profile *profile = &trial->excitation->profile;
    const size_t count = trial->plan.layout.solve_count;
    const cq_complex top = count ? cq_plan_frequency(&trial->plan, count / 2).s : 0;
    const cq_complex tail = count ? cq_plan_frequency(&trial->plan, count - 1).s : 0;
    const bool worthwhile = count > 0 && profile->unresolved < CQ_MOSTLY_UNRESOLVED;
    const double growth = cq_wrap_growth(&problem->time, trial->demands.room, profile);
    return (cq_size_search){.problem = problem,
                            .typical_frequency = profile->typical_frequency,
                            .top_wavenumber = cimag(top) / problem->scene.wave_speed,
                            .tail_wavenumber = cimag(tail) / problem->scene.wave_speed,
                            .target = trial->choice.target,
                            .rounding = ROUNDING * problem->method->aim(problem).margin *
                                        sqrt(growth) * fmax(over_level(trial, profile->peak), 1),
                            .aliased = trial->choice.held_by_data,
                            .solve_count = solve_count,
                            .trial = worthwhile ? try_sizes : NULL,
                            .context = context};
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
            for_pictures * cq_evanescent_share(trial, i, cq_distance_to_pixels(problem, point)));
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
        error = fmax(error, margin * fmin(undamped * cabs(radiated[w]), most));
        const double field = weights->of_field * undamped * cabs(fields[w]);
        found->field = fmax(found->field, field);
        found->heard = fmax(found->heard, cq_share_heard(problem, observers, w) * field);
    }
    found->error = fmax(found->error, weights->of_error[solve] *
                                          (error + evanescent + cabs(radiated[observers->count])));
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
