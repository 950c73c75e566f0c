#include "time/plan.h"

#include "base/fft.h"

enum {
    STENCIL = 6,         /* steps to interpolate from, for an order above every stepping scheme's */
    SHORTEST_TAPER = 96, /* steps; its own band is then under half the Nyquist frequency */
};

/* Of the highest kept frequency, and some more; empirical margins against aliasing. */
enum { SAMPLES_PER_CYCLE = 3, SPARE_SAMPLES = 32 };

/* -log zeta. */
static cq_complex exponent(const cq_density_layout *layout, size_t solve) {
    return cq_complex_of(-layout->log_radius,
                         2 * M_PI * (double)layout->indices[solve] / (double)layout->period);
}

static bool is_consistent(const cq_time_settings *settings, const cq_density_layout *layout) {
    bool fits = layout->first_step <= (int64_t)settings->steps &&
                layout->last_step >= (int64_t)settings->steps &&
                cq_layout_window(layout) <= layout->period && layout->log_radius < 0;
    const uint64_t most =
        (settings->scheme == CQ_SPECTRAL ? CQ_MOST_OVERSAMPLING : 1) * layout->period / 2;
    for (size_t solve = 0; solve < layout->solve_count; solve++) {
        fits = fits && layout->indices[solve] <= most &&
               layout->stages[solve] < cq_scheme_stage_count(settings->scheme) &&
               (solve == 0 || layout->indices[solve] >= layout->indices[solve - 1]);
    }
    return fits;
}

cq_status cq_plan_create(cq_pool *pool, const cq_time_settings *asked,
                         const cq_density_layout *layout, cq_plan *plan, cq_error *error) {
    const cq_time_settings exact = cq_with_exact_delays(*asked);
    const cq_time_settings *settings = layout->exact_delays ? &exact : asked;
    if (!is_consistent(settings, layout)) {
        return CQ_BAD_INPUT(error, "the stored frequencies do not fit the problem's time grid");
    }
    cq_mode *modes;
    CQ_ALLOCATE(pool, modes, layout->solve_count, error);
    for (size_t solve = 0; solve < layout->solve_count; solve++) {
        cq_mode all[CQ_MOST_STAGES];
        cq_scheme_modes(settings->scheme, exponent(layout, solve), all);
        modes[solve] = all[layout->stages[solve]];
    }
    const size_t window = cq_layout_window(layout);
    const size_t highest = layout->solve_count ? layout->indices[layout->solve_count - 1] : 0;
    const size_t for_band = cq_fft_fast_length(SAMPLES_PER_CYCLE * highest + SPARE_SAMPLES);
    *plan = (cq_plan){
        .settings = *settings,
        .layout = *layout,
        .step = settings->final / (double)settings->steps,
        .taper_steps = cq_min(layout->period - window, cq_max(window, SHORTEST_TAPER)),
        /* Data in a narrow band have the same spectrum on a coarser grid over the same period. */
        .sample_count = 2 * highest > layout->period ? for_band : cq_min(layout->period, for_band),
        .modes = modes};
    return CQWAVE_OK;
}

cq_frequency cq_plan_frequency(const cq_plan *plan, size_t solve) {
    const double *accuracies = plan->layout.accuracies;
    const bool shifted = cq_is_shifted(&plan->settings);
    return (cq_frequency){plan->modes[solve].delta / plan->step,
                          exponent(&plan->layout, solve) / plan->step, shifted ? plan->step : 0,
                          !plan->settings.marching, accuracies ? accuracies[solve] : 0};
}

/* The polynomial through e^(z n) at the steps around `position`, none of them past `last`. */
static cq_complex between_steps(cq_complex z, double position, double last) {
    const double first = fmin(floor(position) + STENCIL / 2.0, last) - (STENCIL - 1);
    cq_complex sum = 0;
    for (int i = 0; i < STENCIL; i++) {
        double weight = first + i >= 0;
        for (int j = 0; j < STENCIL; j++) {
            weight *= j == i ? 1 : (position - first - j) / (i - j);
        }
        sum += weight * cexp(z * (first + i));
    }
    return sum;
}

/* A full band would ring between the steps, and undoing the damping would magnify that. The
 * spectral scheme's delays do the same, and its own window allows for it. */
bool cq_plan_interpolates(const cq_plan *plan) {
    const cq_density_layout *layout = &plan->layout;
    const bool allows = plan->settings.scheme == CQ_SPECTRAL && !plan->settings.all_frequencies;
    return !allows && layout->solve_count > 0 &&
           2 * layout->indices[layout->solve_count - 1] + 2 >= layout->period;
}

cq_complex cq_plan_weight(const cq_plan *plan, size_t solve, double time) {
    const cq_density_layout *layout = &plan->layout;
    const double position = time / plan->step - (double)layout->first_step;
    if (position < 0) {
        return 0;
    }
    const cq_complex z = exponent(layout, solve);
    const double last = (double)cq_layout_window(layout) - 1;
    return cq_plan_mirrors(plan, solve) *
           (cq_plan_interpolates(plan) ? between_steps(z, position, last) : cexp(z * position));
}
