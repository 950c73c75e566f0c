#include "adapt/trial.h"

#include "adapt/dispersion.h"
#include "time/design.h"

/* The last frequency is tried at which the data still exceed the target to each of these powers:
 * from the summit, where the data are largest, to the tail, where the wave is shortest. */
static const double levels[] = {0, 0.3, 0.6, 0.85};

#define LOOSEST_FOR_DATA 0.1 /* as the loosest tolerance */
#define MOSTLY_UNRESOLVED 0.5
#define MOST_OVER_MISFIT 2.0 /* the error in the fluid over that on the boundary */

/* Sizes need not go below what the data are worth, nor far below the time scheme's own error. */
double cq_size_target(const cq_problem *problem, const cq_profile *profile) {
    const cq_size_aim aim = problem->method->aim(problem);
    const double for_scheme =
        fmin(aim.scheme_share * cq_expected_time_error(problem, profile), aim.loosest);
    const double for_data = fmin(fmax(profile->unresolved, profile->noise), LOOSEST_FOR_DATA);
    return aim.by_trial ? fmax(problem->time.tolerance, fmax(for_scheme, for_data)) : 0;
}

cq_time_settings cq_trial_settings(const cq_problem *problem, double target) {
    return (cq_time_settings){problem->time.final, problem->time.steps, CQ_SPECTRAL,
                              .tolerance = target};
}

cq_status cq_trial_design(cq_pool *pool, const cq_time_settings *settings,
                          const cq_excitation *excitation, cq_density_layout *layout,
                          double *summit, cq_error *error) {
    cq_plan plan;
    double *amplitudes;
    uint64_t *picked;
    CQ_TRY(cq_layout_design(pool, settings, (cq_demands){0}, &excitation->survey,
                            &excitation->profile, layout, error));
    CQ_TRY(cq_plan_create(pool, settings, layout, &plan, error));
    CQ_ALLOCATE(pool, amplitudes, layout->solve_count, error);
    CQ_ALLOCATE(pool, picked, CQ_COUNT_OF(levels), error);
    CQ_TRY(cq_plan_amplitudes(&plan, &excitation->survey, amplitudes, error));
    *summit = 0;
    for (size_t solve = 0; solve < layout->solve_count; solve++) {
        *summit = fmax(*summit, amplitudes[solve]);
    }
    size_t count = 0;
    for (size_t i = 0; i < CQ_COUNT_OF(levels) && *summit > 0; i++) {
        size_t solve = layout->solve_count - 1;
        while (amplitudes[solve] < *summit * pow(settings->tolerance, levels[i])) {
            solve--;
        }
        if (count == 0 || picked[count - 1] < layout->indices[solve]) {
            picked[count++] = layout->indices[solve];
        }
    }
    layout->indices = picked;
    layout->solve_count = count;
    return CQWAVE_OK;
}

cq_size_search cq_trial_search(const cq_discretisation *trial, double target, size_t solve_count,
                               cq_size_trial *try_sizes, void *context) {
    const cq_profile *profile = &trial->excitation->profile;
    const size_t count = trial->plan.layout.solve_count;
    const cq_complex top = count ? cq_plan_frequency(&trial->plan, count / 2).s : 0;
    const bool worthwhile = count > 0 && profile->unresolved < MOSTLY_UNRESOLVED;
    return (cq_size_search){trial->problem,
                            profile->typical_frequency,
                            cimag(top) / trial->problem->scene.wave_speed,
                            target,
                            solve_count,
                            worthwhile ? try_sizes : NULL,
                            context};
}

double cq_trial_error(const cq_discretisation *trial, const cq_observers *observers, double summit,
                      const cq_complex *misfits, const cq_complex *radiated) {
    const cq_problem *problem = trial->problem;
    double on_boundary = 0;
    double observed = 0;
    for (size_t i = 0; i < trial->equation->residual_points.count; i++) {
        const double misfit = cabs(misfits[i]);
        on_boundary = fmax(on_boundary, misfit);
        for (size_t w = 0; w < observers->count; w++) {
            observed = fmax(observed, cq_evanescent_share(trial, i, observers->points[w]) * misfit);
        }
    }
    for (size_t w = 0; w < observers->count; w++) {
        observed = fmax(observed, cq_radiation_margin(trial) * cabs(radiated[w]));
    }
    /* Snapshots and stored densities are read right up to the boundary, where least squares can
     * meet the target too. */
    const bool everywhere = (problem->snapshots.time_count > 0 || problem->store_density) &&
                            problem->method->least_squares;
    const double error = everywhere ? on_boundary : fmin(MOST_OVER_MISFIT * on_boundary, observed);
    return problem->method->aim(problem).margin * error / summit + cq_flattening_error(trial);
}
