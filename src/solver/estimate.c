/* The error estimate: a part for each cause, at the witness where their sum is largest. */
#include "solver/residual.h"
#include "solver/warnings.h"
#include "time/transform.h"

enum { TRAVEL_TIMES = 64, CHATTER_POWER = 6 };

/* What each rank finds for its share; the largest over the ranks counts. */
typedef struct findings {
    double misfit;     /* anywhere on the boundary */
    double data_error; /* of the transforms alone */
    double ripples[CQ_MOST_WITNESSES], radiated[CQ_MOST_WITNESSES];
    double chatters[CQ_MOST_WITNESSES], sizes[CQ_MOST_WITNESSES], dispersions[CQ_MOST_WITNESSES];
} findings;

static double crossing_time(const cq_run *run) {
    return cq_box_diagonal(run->problem->scene.bounds) / run->problem->scene.wave_speed;
}

static bool has_derivative_condition(const cq_scene *scene) {
    bool found = false;
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        found |= scene->obstacles[i].boundary != CQ_SOFT;
    }
    return found;
}

/* A standard scheme distorts a wave all along its way. A modified one does so only over what its
 * shifts leave at each of the wave's echoes: part of a step and of a panel. Either distorts the
 * kernel's factors of s, each as much as over a radian; a derivative has a whole one. */
static double distorted_time(const cq_run *run, double travel_time, double echoes) {
    const cq_problem *problem = run->problem;
    const double panel_size = run->system.space ? run->system.space->panel_size : 0;
    const double unshifted = 0.5 * problem->time.final / (double)problem->time.steps +
                             0.3 * panel_size / problem->scene.wave_speed;
    const double radians = has_derivative_condition(&problem->scene) ? 1 : 0.05;
    const double in_factors = radians / run->profile.typical_frequency;
    return problem->time.modified ? fmin(travel_time, unshifted * echoes) + in_factors * echoes
                                  : travel_time + in_factors;
}

double cq_expected_time_error(const cq_run *run) {
    const double time = distorted_time(run, crossing_time(run) / 3, 1);
    cq_distortion distortion;
    cq_profile_distortions(&run->profile, &run->problem->time, 1, &time, &distortion);
    return distortion.error + run->profile.unresolved;
}

/* The size of a wave at this distance from the boundary, relative to its size there. */
static double spreading(const cq_run *run, double clearance) {
    const cq_scene *scene = &run->problem->scene;
    const double size = cq_box_diagonal(scene->bounds) / 4;
    return scene->interior ? 1 : pow(size / (size + clearance), (scene->dimension - 1) / 2.0);
}

/* Outside, a wave comes straight from the boundary while the data last, and is an echo afterwards.
 * Inside, it may have travelled since they began. */
static double dispersion_at(const cq_run *run, double clearance, cq_time_grid times,
                            const double *signal) {
    const cq_profile *profile = &run->profile;
    const cq_problem *problem = run->problem;
    const double arrival = clearance / problem->scene.wave_speed;
    const double direct = arrival + crossing_time(run) / 4;
    const double origin = problem->scene.interior ? profile->loud_from : profile->loud_till;
    const double spacing =
        fmax(problem->time.final - origin - direct, DBL_MIN) / (TRAVEL_TIMES - 1);
    double travel_times[TRAVEL_TIMES];
    cq_distortion distortions[TRAVEL_TIMES];
    for (size_t i = 0; i < TRAVEL_TIMES; i++) {
        const double later = (double)i * spacing;
        travel_times[i] = distorted_time(run, direct + later, 1 + 2 * later / crossing_time(run));
    }
    cq_profile_distortions(profile, &problem->time, TRAVEL_TIMES, travel_times, distortions);

    /* What the scheme has damped away, or delayed past the end, is not in the signal. */
    const bool arrives = profile->loud_from + arrival < problem->time.final;
    const double expected = arrives ? profile->peak * spreading(run, clearance) : 0;
    double largest = distortions[0].error > 0.5 ? expected * distortions[0].error / 2 : 0;
    for (size_t n = 0; n < times.count; n++) {
        const double later = times.start + (double)n * times.step - origin - direct;
        const cq_distortion at =
            distortions[(size_t)cq_clamp(ceil(later / spacing), 0, TRAVEL_TIMES - 1)];
        const double size = fabs(signal[n]);
        largest = fmax(largest, fmin(size / at.survival, fmax(size, expected)) * at.error);
    }
    return largest;
}

/* Shifts jump from source to source, and least squares answer with a density that is not smooth. */
static bool is_rough(const cq_run *run) {
    return run->problem->method == CQ_MFS && cq_is_shifted(&run->problem->time);
}

/* The peak after a causal filter (1 + sign zeta)^power, scaled to pass its own end of the band. */
static double filtered_peak(const cq_plan *plan, cq_inverse *inverse, const cq_complex *spectrum,
                            double sign, int power, cq_complex *filtered) {
    const double scale = 1 / (1 + exp(plan->layout.log_radius));
    for (size_t solve = 0; solve < plan->layout.solve_count; solve++) {
        const cq_complex zeta = cexp(-cq_plan_frequency(plan, solve).exact_s * plan->step);
        filtered[solve] = spectrum[solve];
        for (int i = 0; i < power; i++) {
            filtered[solve] *= scale * (1 + sign * zeta);
        }
    }
    return cq_inverse_peak(inverse, filtered);
}

static cq_status find_here(const cq_run *run, const cq_witnesses *witnesses,
                           const cq_residuals *residuals, findings *found, cq_error *error) {
    CQ_SCRATCH(scratch);
    const cq_plan *plan = &run->system.plan;
    cq_inverse *inverse;
    CQ_TRY(cq_inverse_create(&scratch, plan, plan->sample_count, &inverse, error));
    cq_complex *filtered;
    CQ_ALLOCATE(&scratch, filtered, plan->layout.solve_count, error);
    const cq_share checks = residuals->misfits.share;
    for (size_t i = 0; i < checks.count; i++) {
        const double misfit = cq_inverse_peak(inverse, cq_spectra_of(&residuals->misfits, i));
        found->misfit = fmax(found->misfit, misfit);
        for (size_t w = 0; w < witnesses->count; w++) {
            const double share = cq_ripple_share(run, &run->system.space->checks[checks.first + i],
                                                 witnesses->points[w]);
            found->ripples[w] = fmax(found->ripples[w], share * misfit);
        }
    }
    for (size_t i = 0; i < residuals->fields.share.count; i++) {
        const size_t w = residuals->fields.share.first + i;
        const cq_complex *field = cq_spectra_of(&residuals->fields, i);
        /* A rough solve chatters from step to step. The misfit does not tell how much of that
         * reaches a probe, but there it can be seen, since no resolved signal is like it. The
         * trapezoidal rule's s is so large there that radiating it would mislead. */
        const bool rough = is_rough(run);
        const cq_complex *radiated = cq_spectra_of(&residuals->radiated, i);
        found->radiated[w] = rough && plan->settings.scheme == CQ_TRAPEZOIDAL
                                 ? filtered_peak(plan, inverse, radiated, 1, 4, filtered)
                                 : cq_inverse_peak(inverse, radiated);
        found->chatters[w] =
            rough ? filtered_peak(plan, inverse, field, -1, CHATTER_POWER, filtered) : 0;
        found->sizes[w] = cq_inverse_peak(inverse, field);
        found->dispersions[w] =
            dispersion_at(run, witnesses->clearances[w], cq_inverse_times(inverse),
                          cq_inverse_run(inverse, field));
    }
    double nearest = INFINITY;
    for (size_t w = 0; w < witnesses->count; w++) {
        nearest = fmin(nearest, witnesses->clearances[w] / run->problem->scene.wave_speed);
    }
    return run->rank == 0
               ? cq_plan_data_error(plan, &run->survey.base, nearest, &found->data_error, error)
               : CQWAVE_OK;
}

/* Sources of alternating sign can be far stronger than their field, and each is rounded. Only the
 * spectral scheme is accurate enough for that to matter. Collective. */
static double rounding_error(const cq_run *run) {
    const cq_system *system = &run->system;
    const cq_scene *scene = &run->problem->scene;
    const cq_density_layout *layout = &system->plan.layout;
    if (system->plan.settings.scheme != CQ_SPECTRAL || !system->space->least_squares) {
        return 0;
    }
    double squares = 0;
    for (size_t i = 0; i < system->deal.own_count * system->space->unknown_count; i++) {
        const double size = cabs(system->densities[i]) / fmax(run->profile.peak, DBL_MIN);
        squares += size * size;
    }
    MPI_Allreduce(MPI_IN_PLACE, &squares, 1, MPI_DOUBLE, MPI_SUM, run->comm);
    const double kernel_size = scene->dimension == 2 ? 0.1 : 0.1 / cq_box_diagonal(scene->bounds);
    const double to_final = (double)((int64_t)system->plan.settings.steps - layout->first_step);
    return run->profile.peak * DBL_EPSILON *
           (16 + 4 * kernel_size * sqrt(squares) * exp(-layout->log_radius * to_final));
}

/* The share of the true signal that passes for chatter. */
static double false_chatter(const cq_run *run) {
    double share = 0;
    for (size_t band = 0; band < CQ_PROFILE_BANDS; band++) {
        const double half_phase = run->profile.frequencies[band] * run->system.plan.step / 2;
        share += run->profile.shares[band] * pow(sin(half_phase), CHATTER_POWER);
    }
    return share;
}

static cq_error_parts parts_at(const cq_run *run, const findings *found, double flattening,
                               double clearance, size_t w) {
    const cq_profile *profile = &run->profile;
    const cq_density_layout *layout = &run->system.plan.layout;
    const double gain =
        fmax(found->sizes[w] / fmax(profile->peak, DBL_MIN), spreading(run, clearance));
    const double passed = fmin(gain, 20); /* how much of an error in the data gets here */
    const double radiated = cq_radiation_margin(run) * found->radiated[w] + found->ripples[w];
    const cq_time_settings *time = &run->problem->time;
    /* A rough field is nearly as rough elsewhere as at the checks. With all frequencies, though,
     * the misfit is mostly late noise that does not travel. */
    const bool rough = is_rough(run) && !time->all_frequencies;
    const double roughness =
        rough ? fmin(spreading(run, clearance) * found->misfit, 30 * found->dispersions[w]) : 0;
    const double signal = fmin(found->sizes[w], profile->peak);
    const double chatter = fmax(found->chatters[w] - false_chatter(run) * signal, 0);
    const bool spectral = time->scheme == CQ_SPECTRAL;
    const bool cut = layout->first_step == 0 && run->survey.base.onset < 0;
    const double wrapped = exp(layout->log_radius * (double)layout->period);
    return (cq_error_parts){
        .space = fmin(fmax(radiated, roughness), 2 * fmax(passed, 1) * found->misfit) +
                 2 * chatter + flattening * passed * profile->peak,
        .dispersion = spectral ? 0 : found->dispersions[w],
        .sampling = 2 * passed * (found->data_error + profile->unresolved * profile->peak),
        .other = passed * profile->peak * (wrapped + (cut ? profile->early_peak : 0))};
}

cq_status cq_estimate_error(cq_run *run, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_witnesses witnesses;
    cq_residuals residuals;
    findings found = {0};
    cq_choose_witnesses(run, &witnesses);
    CQ_TRY(cq_find_residuals(&scratch, run, &run->system, &witnesses, &residuals, error));
    cq_run_lap(run, CQWAVE_PHASE_RECEIVERS);
    CQ_TRY(cq_spectra_transpose(&residuals.misfits, error));
    CQ_TRY(cq_spectra_transpose(&residuals.fields, error));
    CQ_TRY(cq_spectra_transpose(&residuals.radiated, error));
    CQ_TRY(cq_agree(run->comm, find_here(run, &witnesses, &residuals, &found, error), error));
    MPI_Allreduce(MPI_IN_PLACE, &found, sizeof found / sizeof(double), MPI_DOUBLE, MPI_MAX,
                  run->comm);

    const double flattening = cq_flattening_error(run, run->system.space);
    cq_error_parts worst = {0};
    double largest_size = 0;
    for (size_t w = 0; w < witnesses.count; w++) {
        const cq_error_parts parts = parts_at(run, &found, flattening, witnesses.clearances[w], w);
        worst = cq_error_sum(parts) <= cq_error_sum(worst) ? worst : parts;
        largest_size = fmax(largest_size, found.sizes[w]);
    }
    worst.other += rounding_error(run);
    if (!isfinite(cq_error_sum(worst) + largest_size)) {
        return CQ_FAILURE(error,
                          "the solution is not finite; use more steps, or a smaller amplitude");
    }
    run->report.error_estimate = cq_error_sum(worst);
    run->report.boundary_residual = fmin(found.misfit, DBL_MAX);
    cq_run_lap(run, CQWAVE_PHASE_INVERT);
    return cq_agree(run->comm, cq_warn_of_errors(run, worst, largest_size, error), error);
}
