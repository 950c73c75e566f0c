#include "run/residuals.h"

#include "adapt/rounding.h"
#include "parallel/scatter.h"

static cq_status allocate(cq_pool *pool, const cq_deal *deal, size_t residual_count,
                          size_t observer_count, cq_residuals *residuals, cq_error *error) {
    CQ_TRY(cq_spectra_create(pool, deal, residual_count, &residuals->misfits, error));
    CQ_TRY(cq_spectra_create(pool, deal, observer_count, &residuals->fields, error));
    return cq_spectra_create(pool, deal, observer_count + 1, &residuals->radiated, error);
}

static cq_status evaluate(const cq_job *job, const cq_densities *densities, const cq_complex *data,
                          const cq_residuals *residuals, cq_error *error) {
    const cq_discretisation *discrete = densities->discrete;
    CQ_SCRATCH(scratch);
    const cq_equation *equation = discrete->equation;
    cq_radiation *radiation;
    CQ_TRY(cq_radiation_create(&scratch, discrete, &radiation, error));
    for (size_t slot = 0; slot < densities->deal.own_count; slot++) {
        const cq_frequency frequency = cq_frequency_in(densities, slot);
        const cq_complex *density = cq_density_in(densities, slot);
        cq_complex *misfits = cq_spectra_slot(&residuals->misfits, slot);
        CQ_TRY(cq_job_go_on(job, error));
        CQ_TRY(cq_observe(radiation, frequency, density, cq_spectra_slot(&residuals->fields, slot),
                          error));
        CQ_TRY(equation->misfit(equation, frequency, density,
                                data + slot * equation->residual_data.count, misfits, error));
        cq_radiate(radiation, frequency, misfits, cq_spectra_slot(&residuals->radiated, slot));
    }
    return CQWAVE_OK;
}

cq_status cq_find_residuals(cq_pool *pool, cq_job *job, const cq_densities *densities,
                            cq_residuals *residuals, cq_error *error) {
    const cq_discretisation *discrete = densities->discrete;
    const cq_equation *equation = discrete->equation;
    CQ_SCRATCH(scratch);
    const cq_data_sampler sampler = cq_data_sampler_of(discrete->problem, equation->residual_data);
    cq_complex *data = cq_pool_allocate(
        &scratch, densities->deal.own_count * equation->residual_data.count, sizeof *data, error);
    CQ_TRY_ALL(job->comm, data ? CQWAVE_OK : CQWAVE_FAILURE, error);
    CQ_TRY_ALL(job->comm,
               allocate(pool, &densities->deal, equation->residual_points.count,
                        discrete->excitation->observers.count, residuals, error),
               error);
    if (equation->residual_data.count > 0) {
        CQ_TRY(cq_scatter_spectra(&densities->deal, discrete->problem->transform_ranks,
                                  &discrete->plan, &sampler.base, data, error));
    }
    cq_job_lap(job, CQWAVE_PHASE_TRANSFORM);
    CQ_TRY_ALL(job->comm, evaluate(job, densities, data, residuals, error), error);
    cq_job_lap(job, CQWAVE_PHASE_RECEIVERS);
    return CQWAVE_OK;
}

static cq_status examine_share(const cq_discretisation *discrete, const cq_residuals *residuals,
                               cq_findings *found, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_inverse *inverse;
    cq_complex *spare;
    CQ_ALLOCATE(&scratch, spare, discrete->plan.layout.solve_count, error);
    CQ_TRY(
        cq_inverse_create(&scratch, &discrete->plan, discrete->plan.sample_count, &inverse, error));
    for (size_t i = 0; i < residuals->misfits.share.count; i++) {
        cq_examine_misfit(discrete, inverse, residuals->misfits.share.first + i,
                          cq_spectra_of(&residuals->misfits, i), found);
    }
    for (size_t i = 0; i < residuals->fields.share.count; i++) {
        cq_examine_field(discrete, inverse, residuals->fields.share.first + i,
                         cq_spectra_of(&residuals->fields, i), spare, found);
    }
    for (size_t i = 0; i < residuals->radiated.share.count; i++) {
        cq_examine_radiated(discrete, inverse, residuals->radiated.share.first + i,
                            cq_spectra_of(&residuals->radiated, i), spare, found);
    }
    return CQWAVE_OK;
}

static double total_strength(const cq_job *job, const cq_densities *densities) {
    double sum = 0;
    for (size_t slot = 0; slot < densities->deal.own_count; slot++) {
        sum += cq_strength_of(densities->discrete, cq_frequency_in(densities, slot).s,
                              cq_density_in(densities, slot));
    }
    MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_DOUBLE, MPI_SUM, job->comm);
    return sum;
}

cq_status cq_estimate_error(cq_job *job, const cq_densities *densities, cq_estimate *estimate,
                            cq_error *error) {
    const cq_discretisation *discrete = densities->discrete;
    CQ_SCRATCH(scratch);
    cq_residuals residuals;
    CQ_TRY(cq_find_residuals(&scratch, job, densities, &residuals, error));
    CQ_TRY(cq_spectra_transpose(&residuals.misfits, error));
    CQ_TRY(cq_spectra_transpose(&residuals.fields, error));
    CQ_TRY(cq_spectra_transpose(&residuals.radiated, error));
    cq_findings found = {.strength = total_strength(job, densities)};
    CQ_TRY_ALL(job->comm, examine_share(discrete, &residuals, &found, error), error);
    MPI_Allreduce(MPI_IN_PLACE, &found, sizeof found / sizeof(double), MPI_DOUBLE, MPI_MAX,
                  job->comm);
    *estimate = cq_estimate_of(discrete, &found);
    cq_job_lap(job, CQWAVE_PHASE_INVERT);
    return isfinite(cq_estimate_total(*estimate) + estimate->field)
               ? CQWAVE_OK
               : CQ_FAILURE(error,
                            "the solution is not finite; use more steps, or a smaller amplitude");
}
