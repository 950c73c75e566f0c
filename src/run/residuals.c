#include "run/residuals.h"

#include "adapt/loud_points.h"
#include "adapt/rounding.h"
#include "base/blas.h"
#include "parallel/scatter.h"

typedef struct pass {
    const cq_densities *densities;
    cq_complex *data; /* [slot][row] */
    /* Where only some points are kept: the misfits of one solve, and the sums of their squares. */
    cq_complex *misfits;
    double *squares;
} pass;

static cq_status allocate(cq_pool *pool, cq_pool *scratch, size_t kept_count, pass *state,
                          cq_residuals *residuals, cq_error *error) {
    const cq_deal *deal = &state->densities->deal;
    const cq_equation *equation = state->densities->discrete->equation;
    const size_t observer_count = state->densities->discrete->excitation->observers.count;
    *residuals = (cq_residuals){0};
    CQ_ALLOCATE(scratch, state->data, deal->own_count * equation->residual_data.count, error);
    if (kept_count < equation->residual_points.count) {
        CQ_ALLOCATE(scratch, state->misfits, equation->residual_points.count, error);
        CQ_ALLOCATE(scratch, state->squares, equation->residual_points.count, error);
        CQ_ALLOCATE(pool, residuals->points, kept_count, error);
    }
    CQ_TRY(cq_spectra_create(pool, deal, kept_count, &residuals->misfits, error));
    CQ_TRY(cq_spectra_create(pool, deal, observer_count, &residuals->fields, error));
    return cq_spectra_create(pool, deal, observer_count + 1, &residuals->radiated, error);
}

static cq_status find_misfits(const cq_job *job, const pass *state, size_t slot,
                              cq_complex *misfits, cq_error *error) {
    const cq_equation *equation = state->densities->discrete->equation;
    CQ_TRY(cq_job_go_on(job, error));
    return equation->misfit(equation, cq_frequency_in(state->densities, slot),
                            cq_density_in(state->densities, slot),
                            state->data + slot * equation->residual_data.count, misfits, error);
}

static cq_status evaluate(const cq_job *job, const pass *state, const cq_residuals *residuals,
                          cq_error *error) {
    const cq_densities *densities = state->densities;
    const size_t count = densities->discrete->equation->residual_points.count;
    CQ_SCRATCH(scratch);
    cq_radiation *radiation;
    CQ_TRY(cq_radiation_create(&scratch, densities->discrete, &radiation, error));
    for (size_t slot = 0; slot < densities->deal.own_count; slot++) {
        const cq_frequency frequency = cq_frequency_in(densities, slot);
        cq_complex *misfits =
            state->misfits ? state->misfits : cq_spectra_slot(&residuals->misfits, slot);
        CQ_TRY(find_misfits(job, state, slot, misfits, error));
        CQ_TRY(cq_observe(radiation, frequency, cq_density_in(densities, slot),
                          cq_spectra_slot(&residuals->fields, slot), error));
        CQ_TRY(cq_radiate(radiation, frequency, cq_density_in(densities, slot), misfits,
                          cq_spectra_slot(&residuals->radiated, slot), error));
        for (size_t i = 0; state->misfits && i < count; i++) {
            state->squares[i] +=
                creal(misfits[i]) * creal(misfits[i]) + cimag(misfits[i]) * cimag(misfits[i]);
        }
    }
    return CQWAVE_OK;
}

/* Collective. Each run has its points picked by one rank. */
static void pick_points(const cq_job *job, const pass *state, const cq_residuals *residuals) {
    const cq_discretisation *discrete = state->densities->discrete;
    const size_t run_count = residuals->misfits.receiver_count / 2;
    MPI_Allreduce(MPI_IN_PLACE, state->squares,
                  cq_narrow(discrete->equation->residual_points.count), MPI_DOUBLE, MPI_SUM,
                  job->comm);
    for (size_t run = (size_t)job->rank; run < run_count; run += (size_t)job->ranks) {
        cq_pick_loud_points(discrete, state->squares, run, run_count, residuals->points + 2 * run);
    }
    MPI_Allreduce(MPI_IN_PLACE, residuals->points, cq_narrow(2 * run_count), MPI_UINT64_T, MPI_SUM,
                  job->comm);
}

/* A modelled misfit is cheaper to find again than to hold. */
static cq_status keep_picked(const cq_job *job, const pass *state, const cq_residuals *residuals,
                             cq_error *error) {
    assert(state->misfits);
    for (size_t slot = 0; slot < state->densities->deal.own_count; slot++) {
        cq_complex *kept = cq_spectra_slot(&residuals->misfits, slot);
        CQ_TRY(find_misfits(job, state, slot, state->misfits, error));
        for (size_t i = 0; i < residuals->misfits.receiver_count; i++) {
            kept[i] = state->misfits[residuals->points[i]];
        }
    }
    return CQWAVE_OK;
}

static cq_status find_residuals(cq_pool *pool, cq_job *job, const cq_densities *densities,
                                size_t kept_count, cq_residuals *residuals, cq_error *error) {
    const cq_discretisation *discrete = densities->discrete;
    const cq_equation *equation = discrete->equation;
    CQ_SCRATCH(scratch);
    const cq_data_sampler sampler = cq_data_sampler_of(discrete->problem, equation->residual_data);
    pass state = {.densities = densities};
    CQ_TRY_ALL(job->comm, allocate(pool, &scratch, kept_count, &state, residuals, error), error);
    if (equation->residual_data.count > 0) {
        CQ_TRY(cq_scatter_spectra(&densities->deal, discrete->problem->transform_ranks,
                                  &discrete->plan, &sampler.base, state.data, error));
    }
    cq_job_lap(job, CQWAVE_PHASE_TRANSFORM);
    CQ_TRY_ALL(job->comm, evaluate(job, &state, residuals, error), error);
    if (state.misfits) {
        pick_points(job, &state, residuals);
        CQ_TRY_ALL(job->comm, keep_picked(job, &state, residuals, error), error);
    }
    cq_job_lap(job, CQWAVE_PHASE_RECEIVERS);
    return CQWAVE_OK;
}

cq_status cq_find_residuals(cq_pool *pool, cq_job *job, const cq_densities *densities,
                            cq_residuals *residuals, cq_error *error) {
    return find_residuals(pool, job, densities,
                          densities->discrete->equation->residual_points.count, residuals, error);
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
        const size_t kept = residuals->misfits.share.first + i;
        cq_examine_misfit(discrete, inverse, residuals->points ? residuals->points[kept] : kept,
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
    const size_t kept_count = cq_examined_count(
        discrete->equation->residual_points.count, densities->deal.solve_count,
        discrete->choice.sizes.solver == CQ_COMPRESSED && !discrete->equation->error_solves);
    CQ_TRY(find_residuals(&scratch, job, densities, kept_count, &residuals, error));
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
