#include "adapt/trial.h"

#include "adapt/dispersion.h"
#include "adapt/estimate.h"
#include "mfs/breathing.h"
#include "signals/samples.h"

/* The last frequency is tried whose importance still exceeds the target to each of these powers:
 * from the summit, where the data are largest, to the tail, where the wave is shortest. */
static const double levels[] = {0, 0.3, 0.65, 1};

/* For an error that peaks on the spectrum's shoulder, these importances are tried instead. */
static const double shoulder[] = {1, 0.45, 0.15, 0.01};

/* Local errors grow as a power of the frequency, which is low on a corner's layers and high on long
 * panels. Those are tried at which these powers outweigh the importance most, and then the tail. */
static const double powers[] = {0, 8, 28, INFINITY};

#define LOOSEST_FOR_DATA 0.1 /* as the loosest tolerance */
#define SHARE_OF_DATA 0.25   /* of the error that they bring, which the sizes may add to it */
#define ABOVE_NOISE 2.0      /* times the target, for the last frequency of such data */

#define LATEST_DECAY 1.5 /* in factors of e, of the last echo that is heard in a local search */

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

/* A frequency's amplitude over the summit's, or if more, the share of the spectrum above it. */
static void find_importance(size_t count, const double *amplitudes, double *importance) {
    const double summit = cq_samples_peak(count, amplitudes);
    double total = 0;
    for (size_t solve = count; solve-- > 0;) {
        total += amplitudes[solve];
        importance[solve] = total;
    }
    for (size_t solve = 0; solve < count && summit > 0; solve++) {
        importance[solve] = fmax(amplitudes[solve] / summit, importance[solve] / total);
    }
}

static size_t pick_solve(const cq_density_layout *layout, const double *importance, cq_size_aim aim,
                         double faintest, size_t turn) {
    const double least = aim.local         ? faintest
                         : aim.on_shoulder ? fmax(shoulder[turn], faintest)
                                           : pow(faintest, levels[turn]);
    size_t picked = layout->solve_count - 1;
    while (importance[picked] < least) {
        picked--;
    }
    for (size_t solve = picked; aim.local && solve-- > 0;) {
        const double slower =
            (double)(layout->indices[picked] + 1) / (double)(layout->indices[solve] + 1);
        picked =
            importance[solve] > importance[picked] * pow(slower, powers[turn]) ? solve : picked;
    }
    return picked;
}

/* Least squares leak most at a bubble's resonance, which is too narrow to be met by chance. It
 * counts by its width. Returns the new count of the frequencies, which stay in order. */
static size_t add_breathing(const cq_discretisation *run, const cq_plan *plan, size_t count,
                            uint64_t *picked, cq_trial_weights *weights) {
    const cq_complex pole = cq_breathing_pole(&run->problem->scene);
    if (pole == 0 || !run->problem->method->least_squares || count == CQ_MOST_TRIAL_SOLVES) {
        return count;
    }
    size_t nearest = 0;
    double width = INFINITY;
    for (size_t solve = 0; solve < plan->layout.solve_count; solve++) {
        const double distance = cabs(cq_plan_frequency(plan, solve).s - pole);
        nearest = distance < width ? solve : nearest;
        width = fmin(width, distance);
    }
    size_t place = 0;
    while (place < count && picked[place] < plan->layout.indices[nearest]) {
        place++;
    }
    if (place == count || picked[place] == plan->layout.indices[nearest]) {
        return count;
    }
    for (size_t i = count; i > place; i--) {
        picked[i] = picked[i - 1];
        weights->of_error[i] = weights->of_error[i - 1];
    }
    picked[place] = plan->layout.indices[nearest];
    weights->of_error[place] =
        weights->of_field * fmin(M_PI * width / run->excitation->profile.typical_frequency, 1);
    return count + 1;
}

/* The run's damping would hide the echoes that come late, and the walls that they come from. */
static cq_status undamp(cq_pool *pool, const cq_discretisation *run,
                        const cq_time_settings *settings, cq_density_layout layout,
                        double *log_radius, double *amplitudes, cq_error *error) {
    const double listening =
        fmax(settings->final - run->excitation->profile.loud_from, run->plan.step);
    cq_plan plan;
    layout.log_radius = fmax(layout.log_radius, -LATEST_DECAY * run->plan.step / listening);
    *log_radius = layout.log_radius;
    CQ_TRY(cq_plan_create(pool, settings, &layout, &plan, error));
    return cq_plan_amplitudes(&plan, &run->excitation->survey, amplitudes, error);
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
    find_importance(layout->solve_count, amplitudes, importance);
    const cq_size_aim aim = run->problem->method->aim(run->problem);
    CQ_TRY(aim.local ? undamp(pool, run, settings, *layout, &layout->log_radius, amplitudes, error)
                     : CQWAVE_OK);
    const double summit = cq_samples_peak(layout->solve_count, amplitudes);
    *weights =
        (cq_trial_weights){1 / fmax(summit, DBL_MIN),
                           .solves_each = (double)layout->solve_count / CQ_MOST_TRIAL_SOLVES};
    /* A frequency that the sizes miss altogether matters for as long as the margin magnifies it.
     * Noise or aliasing fills the band at about the target, and is not to be followed. */
    const double faintest = run->choice.held_by_data ? ABOVE_NOISE * settings->tolerance
                                                     : settings->tolerance / sqrt(aim.margin);
    /* A room's mean pressure answers most to the lowest frequency. */
    size_t count = 0;
    if (summit > 0 && run->demands.room.strength > 0) {
        weights->of_error[count] = weights->of_field;
        picked[count++] = layout->indices[0];
    }
    for (size_t i = 0; i < CQ_COUNT_OF(levels) && summit > 0; i++) {
        const size_t solve = pick_solve(layout, importance, aim, faintest, i);
        if (count == 0 || picked[count - 1] < layout->indices[solve]) {
            weights->of_error[count] = importance[solve] / amplitudes[solve];
            picked[count++] = layout->indices[solve];
        }
    }
    layout->solve_count = add_breathing(run, &plan, count, picked, weights);
    layout->indices = picked;
    return CQWAVE_OK;
}

cq_size_search cq_trial_search(const cq_discretisation *trial, size_t solve_count,
                               cq_solver_choice solver, cq_size_trial *try_sizes, void *context) {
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
                            .solver = solver,
                            .trial = worthwhile ? try_sizes : NULL,
                            .context = context};
}
