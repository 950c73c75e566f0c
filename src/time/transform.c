#include "time/transform.h"

#include <assert.h>
#include <string.h>

#include "base/fft.h"

struct cq_transform {
    const cq_plan *plan;
    cq_fft *fft;
    size_t live_count; /* the samples that the taper leaves */
    cq_time_grid times[CQ_MOST_STAGES];
    double *weights[CQ_MOST_STAGES];
};

struct cq_inverse {
    const cq_plan *plan;
    cq_fft *fft;
    double stride; /* in steps */
    size_t window_count;
    double *growth;
};

cq_status cq_transform_create(cq_pool *pool, const cq_plan *plan, cq_transform **transform,
                              cq_error *error) {
    const cq_density_layout *layout = &plan->layout;
    const double count = (double)plan->sample_count;
    const double stride = (double)layout->period / count;
    const double last = (double)cq_layout_window(layout) - 1;
    cq_transform *made;
    CQ_ALLOCATE(pool, made, 1, error);
    CQ_TRY(cq_fft_create(pool, plan->sample_count, &made->fft, error));
    made->plan = plan;
    made->live_count =
        cq_min(plan->sample_count, (size_t)((last + (double)plan->taper_steps) / stride) + 1);
    for (size_t stage = 0; stage < cq_scheme_stage_count(plan->settings.scheme); stage++) {
        const double offset = cq_scheme_stage_offset(plan->settings.scheme, stage);
        made->times[stage] = (cq_time_grid){((double)layout->first_step + offset) * plan->step,
                                            stride * plan->step, made->live_count};
        CQ_ALLOCATE(pool, made->weights[stage], made->live_count, error);
        for (size_t n = 0; n < made->live_count; n++) {
            const double position = (double)n * stride;
            const double past = (position + offset - last) / (double)cq_max(plan->taper_steps, 1);
            made->weights[stage][n] = exp(layout->log_radius * position) * cq_taper(past) / count;
        }
    }
    *transform = made;
    return CQWAVE_OK;
}

cq_status cq_transform_row(cq_transform *transform, const cq_sampler *sampler, size_t row,
                           cq_complex *spectrum, cq_error *error) {
    const cq_plan *plan = transform->plan;
    cq_fft *fft = transform->fft;
    memset(spectrum, 0, plan->layout.solve_count * sizeof *spectrum);
    for (size_t stage = 0; stage < cq_scheme_stage_count(plan->settings.scheme); stage++) {
        CQ_TRY(sampler->sample(sampler, row, transform->times[stage], fft->samples, error));
        for (size_t n = 0; n < transform->live_count; n++) {
            fft->samples[n] *= transform->weights[stage][n];
        }
        cq_fft_forward(fft);
        for (size_t solve = 0; solve < plan->layout.solve_count; solve++) {
            spectrum[solve] +=
                plan->modes[solve].gather[stage] * fft->bins[plan->layout.indices[solve]];
        }
    }
    return CQWAVE_OK;
}

cq_status cq_inverse_create(cq_pool *pool, const cq_plan *plan, size_t length, cq_inverse **inverse,
                            cq_error *error) {
    const cq_density_layout *layout = &plan->layout;
    const double stride = (double)layout->period / (double)length;
    cq_inverse *made;
    CQ_ALLOCATE(pool, made, 1, error);
    CQ_TRY(cq_fft_create(pool, length, &made->fft, error));
    made->plan = plan;
    made->stride = stride;
    made->window_count = (size_t)((double)(cq_layout_window(layout) - 1) / stride) + 1;
    CQ_ALLOCATE(pool, made->growth, made->window_count, error);
    for (size_t n = 0; n < made->window_count; n++) {
        made->growth[n] = exp(-layout->log_radius * stride * (double)n);
    }
    *inverse = made;
    return CQWAVE_OK;
}

cq_time_grid cq_inverse_times(const cq_inverse *inverse, int64_t last_step) {
    const cq_plan *plan = inverse->plan;
    const double steps = fmax((double)(last_step - plan->layout.first_step), 0);
    return (cq_time_grid){(double)plan->layout.first_step * plan->step,
                          inverse->stride * plan->step,
                          cq_min((size_t)(steps / inverse->stride) + 1, inverse->window_count)};
}

const double *cq_inverse_run(cq_inverse *inverse, const cq_complex *spectrum) {
    const cq_density_layout *layout = &inverse->plan->layout;
    cq_fft *fft = inverse->fft;
    memset(fft->bins, 0, fft->bin_count * sizeof *fft->bins);
    for (size_t solve = 0; solve < layout->solve_count; solve++) {
        /* A frequency above the grid's highest folds back, and has the same values on it. */
        const size_t bin = layout->indices[solve] % fft->length;
        if (bin == 0 || 2 * bin == fft->length) {
            fft->bins[bin] += cq_plan_mirrors(inverse->plan, solve) * spectrum[solve];
        } else if (2 * bin < fft->length) {
            fft->bins[bin] += spectrum[solve];
        } else {
            fft->bins[fft->length - bin] += conj(spectrum[solve]);
        }
    }
    cq_fft_backward(fft);
    for (size_t n = 0; n < inverse->window_count; n++) {
        fft->samples[n] *= inverse->growth[n];
    }
    return fft->samples;
}

void cq_inverse_signal(cq_inverse *inverse, const cq_complex *spectrum, int64_t advance,
                       double *signal) {
    const cq_plan *plan = inverse->plan;
    assert(inverse->fft->length == plan->layout.period);
    assert(advance + (int64_t)plan->settings.steps <= plan->layout.last_step);
    const double *values = cq_inverse_run(inverse, spectrum);
    for (size_t n = 0; n <= plan->settings.steps; n++) {
        const int64_t position = (int64_t)n + advance - plan->layout.first_step;
        signal[n] = position < 0 ? 0 : values[position];
    }
}

double cq_inverse_peak(cq_inverse *inverse, const cq_complex *spectrum, int64_t last_step) {
    const double *values = cq_inverse_run(inverse, spectrum);
    const size_t count = cq_inverse_times(inverse, last_step).count;
    double peak = 0;
    for (size_t n = 0; n < count; n++) {
        peak = isfinite(values[n]) ? fmax(peak, fabs(values[n])) : INFINITY;
    }
    return peak;
}
