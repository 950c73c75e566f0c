#include "run/right_sides.h"

#include "parallel/agree.h"
#include "parallel/scatter.h"
#include "parallel/spectra.h"

static cq_status sample_rows(const cq_discretisation *discrete, cq_share rows, double *values,
                             cq_error *error) {
    const cq_plan *plan = &discrete->plan;
    const cq_data_sampler data = cq_data_sampler_of(discrete->problem, discrete->equation->data);
    const cq_time_grid times = {(double)plan->layout.first_step * plan->step, plan->step,
                                cq_layout_window(&plan->layout)};
    for (size_t i = 0; i < rows.count; i++) {
        CQ_TRY(
            data.base.sample(&data.base, rows.first + i, times, values + i * times.count, error));
    }
    return CQWAVE_OK;
}

static cq_status invert_rows(const cq_plan *plan, const cq_spectra *rows, double *values,
                             cq_error *error) {
    CQ_SCRATCH(scratch);
    const size_t steps = cq_layout_window(&plan->layout);
    cq_inverse *inverse;
    CQ_TRY(cq_inverse_create(&scratch, plan, plan->layout.period, &inverse, error));
    for (size_t i = 0; i < rows->share.count; i++) {
        memcpy(values + i * steps, cq_inverse_run(inverse, cq_spectra_of(rows, i)),
               steps * sizeof *values);
    }
    return CQWAVE_OK;
}

/* What depends on the frequency is a convolution in time, by the same scheme as the weights. */
static cq_status convolve_rows(const cq_densities *densities, double *values, cq_error *error) {
    CQ_SCRATCH(scratch);
    const cq_discretisation *discrete = densities->discrete;
    const cq_equation *equation = discrete->equation;
    const cq_deal *deal = &densities->deal;
    const cq_data_sampler sampler = cq_data_sampler_of(discrete->problem, equation->data);
    cq_spectra rows;
    cq_complex *data =
        cq_pool_allocate(&scratch, deal->own_count * equation->data.count, sizeof *data, error);
    CQ_TRY_ALL(deal->groups->all,
               data ? cq_spectra_create(&scratch, deal, equation->matrix->row_count, &rows, error)
                    : CQWAVE_FAILURE,
               error);
    CQ_TRY(cq_scatter_spectra(deal, discrete->problem->transform_ranks, &discrete->plan,
                              &sampler.base, data, error));
    for (size_t slot = 0; slot < deal->own_count; slot++) {
        equation->right_side(equation, cq_frequency_in(densities, slot),
                             data + slot * equation->data.count, cq_spectra_slot(&rows, slot));
    }
    CQ_TRY(cq_spectra_transpose(&rows, error));
    return cq_agree(deal->groups->all, invert_rows(&discrete->plan, &rows, values, error), error);
}

cq_status cq_right_sides_in_time(const cq_densities *densities, double *values, cq_error *error) {
    const cq_equation *equation = densities->discrete->equation;
    const cq_groups *groups = densities->deal.groups;
    if (equation->right_side != cq_data_as_right_side) {
        return convolve_rows(densities, values, error);
    }
    const cq_share rows = cq_share_of(equation->matrix->row_count, groups->ranks, groups->rank);
    return cq_agree(groups->all, sample_rows(densities->discrete, rows, values, error), error);
}
