#include "adapt/rates.h"

#include "adapt/receiver_cost.h"
#include "time/transform.h"

/* Enough to time, and little enough to wait for. */
enum { SAMPLE_ROWS = 32, ROWS_IN_RUN = 512, LONGEST_SIGNAL = 1 << 22 };
#define TIMING_SECONDS 0.4

/* The misfit is found twice, since the first time warms the caches. */
static cq_status time_fields(const cq_discretisation *discrete, cq_rates *rates, cq_error *error) {
    CQ_SCRATCH(scratch);
    const cq_equation *equation = discrete->equation;
    cq_complex *density;
    cq_complex *data;
    cq_complex *values;
    CQ_ALLOCATE(&scratch, density, equation->basis->count, error);
    CQ_ALLOCATE(&scratch, data, equation->residual_data.count, error);
    CQ_ALLOCATE(&scratch, values, equation->residual_points.count, error);
    for (size_t j = 0; j < equation->basis->count; j++) {
        density[j] = 1;
    }
    /* A misfit that is too long to wait for costs about as much as an assembly. */
    rates->misfit = equation->misfit_is_modelled ? 0 : rates->solver.times.assembly;
    const cq_plan *plan = &discrete->plan;
    const cq_frequency typical = cq_plan_frequency(plan, plan->layout.solve_count / 3);
    for (int repeat = 0; repeat < 2 && rates->misfit < 2 * TIMING_SECONDS; repeat++) {
        const double start = MPI_Wtime();
        CQ_TRY(equation->misfit(equation, repeat ? typical : cq_plan_frequency(plan, 0), density,
                                data, values, error));
        rates->misfit = MPI_Wtime() - start;
    }
    /* A fast sum's time follows the accuracy, which is coarse at both ends of the band. */
    const size_t count = typical.accuracy > 0 ? 3 : 1;
    for (size_t i = 0; i < count; i++) {
        const size_t solve = (2 * i + 1) * plan->layout.solve_count / (2 * count);
        double seconds;
        CQ_TRY(cq_time_receivers(discrete, count > 1 ? cq_plan_frequency(plan, solve) : typical,
                                 &seconds, error));
        rates->receivers += seconds / (double)count;
    }
    return CQWAVE_OK;
}

/* Rows in a run may share their traces, so each sample is a run. */
static cq_status time_rows(cq_transform *transform, const cq_sampler *sampler, cq_complex *spectrum,
                           double *seconds, cq_error *error) {
    CQ_TRY(cq_transform_row(transform, sampler, 0, spectrum, error));
    const double start = MPI_Wtime();
    const size_t run = cq_min(cq_max(sampler->row_count / SAMPLE_ROWS / 8, 1), ROWS_IN_RUN);
    size_t count = 0;
    for (; count == 0 || (count < SAMPLE_ROWS * run && MPI_Wtime() - start < TIMING_SECONDS);
         count++) {
        const size_t row = count / run * sampler->row_count / SAMPLE_ROWS + count % run;
        CQ_TRY(cq_transform_row(transform, sampler, row, spectrum, error));
    }
    *seconds = (MPI_Wtime() - start) / (double)count;
    return CQWAVE_OK;
}

static cq_status time_inverse(const cq_plan *plan, size_t length, const cq_complex *spectrum,
                              double *seconds, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_inverse *inverse;
    CQ_TRY(cq_inverse_create(&scratch, plan, length, &inverse, error));
    cq_inverse_peak(inverse, spectrum, plan->layout.last_step);
    const double start = MPI_Wtime();
    cq_inverse_peak(inverse, spectrum, plan->layout.last_step);
    *seconds = MPI_Wtime() - start;
    return CQWAVE_OK;
}

static cq_status time_transforms(const cq_discretisation *discrete, cq_rates *rates,
                                 cq_error *error) {
    CQ_SCRATCH(scratch);
    const cq_plan *plan = &discrete->plan;
    const cq_data_sampler rows = cq_data_sampler_of(discrete->problem, discrete->equation->data);
    const cq_data_sampler residual_rows =
        cq_data_sampler_of(discrete->problem, discrete->equation->residual_data);
    cq_transform *transform;
    cq_complex *spectrum;
    CQ_TRY(cq_transform_create(&scratch, plan, &transform, error));
    CQ_ALLOCATE(&scratch, spectrum, plan->layout.solve_count, error);
    CQ_TRY(time_rows(transform, &rows.base, spectrum, &rates->row, error));
    CQ_TRY(time_rows(transform, residual_rows.base.row_count ? &residual_rows.base : &rows.base,
                     spectrum, &rates->residual_row, error));
    CQ_TRY(time_inverse(plan, plan->sample_count, spectrum, &rates->coarse_signal, error));

    /* A longer signal is not worth the wait: its cost is in proportion. */
    const size_t length = cq_min(plan->layout.period, cq_max(plan->sample_count, LONGEST_SIGNAL));
    CQ_TRY(time_inverse(plan, length, spectrum, &rates->signal, error));
    const double stages = (double)cq_scheme_stage_count(plan->settings.scheme);
    rates->signal =
        rates->signal * (double)plan->layout.period / (double)length +
        rates->residual_row * (double)plan->settings.steps / (double)plan->sample_count / stages;
    return CQWAVE_OK;
}

cq_status cq_measure_rates(const cq_discretisation *discrete, const cq_workload *work,
                           cq_rates *rates, cq_error *error) {
    *rates = (cq_rates){0};
    if (work->solves == 0) {
        return CQWAVE_OK;
    }
    cq_expect_solves(discrete, cq_divide_up(work->solves, (size_t)work->ranks));
    CQ_TRY(work->solver->measure(discrete->equation->matrix, work->system, &discrete->plan,
                                 &rates->solver, error));
    CQ_TRY(time_fields(discrete, rates, error));
    return time_transforms(discrete, rates, error);
}
