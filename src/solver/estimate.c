/* The error estimate: a part for each cause, at the witness where their sum is largest. */
#include "solver/dispersion.h"
#include "solver/residual.h"
#include "solver/warnings.h"
#include "time/transform.h"

enum { CHATTER_POWER = 6 };

/* What each rank finds for its share; the largest over the ranks counts. */
typedef struct findings {
    double misfit;     /* anywhere on the boundary */
    double data_error; /* of the transforms alone */
    double ripples[CQ_MOST_WITNESSES], radiated[CQ_MOST_WITNESSES];
    double chatters[CQ_MOST_WITNESSES], sizes[CQ_MOST_WITNESSES], dispersions[CQ_MOST_WITNESSES];
} findings;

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
        const bool rough = cq_is_rough(run->problem);
        const cq_complex *radiated = cq_spectra_of(&residuals->radiated, i);
        found->radiated[w] = rough && plan->settings.scheme == CQ_TRAPEZOIDAL
                                 ? filtered_peak(plan, inverse, radiated, 1, 4, filtered)
                                 : cq_inverse_peak(inverse, radiated);
        found->chatters[w] =
            rough ? filtered_peak(plan, inverse, field, -1, CHATTER_POWER, filtered) : 0;
        found->sizes[w] = cq_inverse_peak(inverse, field);
        if (plan->settings.scheme != CQ_SPECTRAL) {
            found->dispersions[w] =
                cq_dispersion_at(run, witnesses->clearances[w], cq_inverse_times(inverse),
                                 cq_inverse_run(inverse, field));
        }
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
        fmax(found->sizes[w] / fmax(profile->peak, DBL_MIN), cq_spreading(run, clearance));
    const double passed = fmin(gain, 20); /* how much of an error in the data gets here */
    const double radiated = cq_radiation_margin(run) * found->radiated[w] + found->ripples[w];
    const cq_time_settings *time = &run->problem->time;
    /* A rough field is nearly as rough elsewhere as at the checks. With all frequencies, though,
     * the misfit is mostly late noise that does not travel. */
    const bool rough = cq_is_rough(run->problem) && !time->all_frequencies;
    const double roughness =
        rough ? fmin(cq_spreading(run, clearance) * found->misfit, 30 * found->dispersions[w]) : 0;
    const double signal = fmin(found->sizes[w], profile->peak);
    const double chatter = fmax(found->chatters[w] - false_chatter(run) * signal, 0);
    const bool cut = layout->first_step == 0 && run->survey.base.onset < 0;
    const double wrapped = exp(layout->log_radius * (double)layout->period);
    return (cq_error_parts){
        .space = fmin(fmax(radiated, roughness), 2 * fmax(passed, 1) * found->misfit) +
                 2 * chatter + flattening * passed * profile->peak,
        .dispersion = found->dispersions[w],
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
