#include "time/design.h"

#include <stdlib.h>

#include "base/fft.h"
#include "signals/samples.h"
#include "time/transform.h"

/* The period, in windows. A longer one costs solves, and magnifies late errors less. */
#define SHORTEST_PERIOD 2.0
#define LONGEST_PERIOD 4.0

/* Marching's weights wrap round by this much and are rounded by about as much. */
#define MARCHING_WRAP 1e-11

/* The values below are empirical: each has a purpose, but no derivation. */
enum { OVERRUN_PARTS = 4 }; /* an overrun of a window over this fits in the period at no cost */
#define STEPS_PER_DAMPING 3 /* of taper, for each factor e in lambda^L, so that it is resolved */

/* lambda^L is a margin under the tolerance, or under an error that the run makes anyway. */
#define WRAP_MARGIN 10
#define UNRESOLVED_WRAP 1e-3   /* of the share of the data that the spectral scheme cannot hold */
#define MOST_ACAUSAL_WRAP 1e-4 /* however far the solves are from causal */

/* With long steps the modified trapezoidal rule goes on growing after the final time. The usual
 * margin left it 3e-5 from marching. */
#define LONG_STEP 0.5 /* radians at the typical frequency */
#define GROWING_WRAP_MARGIN 1e4

/* Bounds on the magnification of errors. The spectral scheme rings after rough data; the others
 * only pass on their solves' errors. */
#define ROUGH_MAGNIFICATION 0.3   /* over the root of the roughness */
#define RINGING_MAGNIFICATION 100 /* tolerances over the roughness */
#define DEAR_ROUNDING 1e-12       /* to keep rounding further under the tolerance costs too much */
#define LEAST_MAGNIFICATION 30    /* less is not worth the solves of a longer period */

/* Frequencies are looked at a little past the band, since it is only roughly known. */
#define BAND_MARGIN 1.2
#define SPARE_INDICES 16
#define ROUNDING_PLATEAU 1e-12 /* of the summit: a lower plateau is the data's own rounding */
#define PLATEAU_MARGIN 4       /* the plateau is a median, and its terms scatter above it */

/* Dropped terms add up, so each must be far under the tolerance, and their sum must leave room for
 * the other errors. A cut that loses too much is lowered. */
enum { TERM_MARGIN = 20, LOSS_MARGIN = 3, CUT_LOWERING = 10, MOST_CUTS = 6 };

#define BETWEEN_STEPS 0.45 /* of a step: aliasing shows most near the middle */
#define LONGEST_DELAY 0.25 /* of the final time, so that most of the data are still compared */

#define FINEST_AIM 1e-15

/* A growing field is judged as at this many final times, about a period after the last. */
#define GROWTH_SPAN 5.0

static double aim_of(const cq_time_settings *settings, cq_demands demands) {
    return fmax(settings->tolerance / pow(10, demands.spare_digits), FINEST_AIM);
}

double cq_wrap_growth(const cq_time_settings *settings, cq_resonance room,
                      const cq_profile *profile) {
    const double rate = 1 / (GROWTH_SPAN * settings->final);
    double growth = 1;
    for (size_t band = 0; band < CQ_PROFILE_BANDS; band++) {
        const cq_complex s = cq_complex_of(rate, profile->frequencies[band]);
        growth += profile->shares[band] * (cq_resonance_gain(room, s) - 1);
    }
    return growth;
}

/* As printed under (6.6) of the paper: L = N + 1, and lambda^L is the root of the rounding. */
static void frame_as_printed(const cq_time_settings *settings, cq_demands demands,
                             cq_density_layout *layout) {
    layout->last_step =
        (int64_t)(settings->steps + (demands.overrun_required ? demands.overrun : 0));
    layout->period = cq_layout_window(layout);
    layout->log_radius = log(DBL_EPSILON) / (2 * (double)layout->period);
}

static void frame_for_marching(const cq_time_settings *settings, cq_demands demands,
                               const cq_profile *profile, cq_density_layout *layout) {
    frame_as_printed(settings, demands, layout);
    layout->first_step = settings->all_frequencies ? 0 : profile->first_step;
    layout->period = cq_fft_fast_length(2 * cq_layout_window(layout));
    layout->log_radius = log(MARCHING_WRAP) / (double)layout->period;
}

/* What follows a period wraps round, damped by lambda^L; undoing the damping magnifies every error
 * made since the data arrived. The period is stretched until both are small enough. */
static void frame_by_tolerance(const cq_time_settings *settings, cq_demands demands,
                               const cq_profile *profile, cq_density_layout *layout) {
    const double tolerance = aim_of(settings, demands);
    const double growth = cq_wrap_growth(settings, demands.room, profile);
    layout->first_step = profile->first_step;
    layout->last_step = (int64_t)settings->steps;
    const bool free_overrun = OVERRUN_PARTS * demands.overrun <= cq_layout_window(layout);
    if (!free_overrun && demands.overrun_required) {
        layout->last_step += (int64_t)demands.overrun;
    }
    const double window = (double)cq_layout_window(layout);
    const double step = settings->final / (double)settings->steps;
    const double loud_steps =
        fmax((double)layout->last_step, (double)(settings->steps + demands.heard_overrun)) -
        profile->loud_from / step;

    const bool spectral = settings->scheme == CQ_SPECTRAL;
    const double unavoidable = spectral ? UNRESOLVED_WRAP * profile->unresolved
                                        : fmin(demands.acausal_error, MOST_ACAUSAL_WRAP);
    const double wrap = fmax(tolerance, pow(10, round(log10(unavoidable + DBL_MIN))));
    const bool may_grow = settings->modified && settings->scheme == CQ_TRAPEZOIDAL &&
                          demands.acausal_error == 0 &&
                          profile->typical_frequency * step > LONG_STEP;
    const double damping = log((may_grow ? GROWING_WRAP_MARGIN : WRAP_MARGIN) * growth / wrap);
    const double rounded = fmin(settings->tolerance, fmax(tolerance, DEAR_ROUNDING));
    const double for_rounding = rounded / (2 * DBL_EPSILON * growth);
    const double roughness = profile->roughness + DBL_MIN;
    const double for_roughness =
        fmin(ROUGH_MAGNIFICATION / sqrt(roughness),
             spectral ? RINGING_MAGNIFICATION * tolerance / roughness : INFINITY);
    const double magnification = fmax(LEAST_MAGNIFICATION, fmin(for_rounding, for_roughness));
    const double period = cq_clamp(damping * loud_steps / log(magnification),
                                   SHORTEST_PERIOD * window, LONGEST_PERIOD * window);
    const double resolved_taper = (1 + 1.0 / OVERRUN_PARTS) * window + STEPS_PER_DAMPING * damping;
    layout->period = cq_fft_fast_length((size_t)fmax(period, resolved_taper));
    layout->log_radius = -damping / (double)layout->period;
    layout->last_step += free_overrun ? (int64_t)demands.overrun : 0;
}

cq_status cq_plan_amplitudes(const cq_plan *plan, const cq_survey *survey, double *amplitudes,
                             cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_transform *transform;
    cq_complex *spectrum;
    CQ_TRY(cq_transform_create(&scratch, plan, &transform, error));
    CQ_ALLOCATE(&scratch, spectrum, plan->layout.solve_count, error);
    for (size_t row = 0; row < survey->sampler->row_count;
         row = cq_survey_next(survey, row, plan->sample_count)) {
        CQ_TRY(cq_transform_row(transform, survey->sampler, row, spectrum, error));
        for (size_t solve = 0; solve < plan->layout.solve_count; solve++) {
            amplitudes[solve] = fmax(row ? amplitudes[solve] : 0, cabs(spectrum[solve]));
        }
    }
    return CQWAVE_OK;
}

/* Sends the data through the plan and back, delayed by `delay`, and compares with the truth. */
static cq_status round_trip_error(const cq_plan *plan, cq_demands demands, const cq_survey *survey,
                                  double delay, double *largest, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_transform *transform;
    cq_inverse *inverse;
    cq_complex *spectrum;
    double *truth;
    CQ_TRY(cq_transform_create(&scratch, plan, &transform, error));
    CQ_TRY(cq_inverse_create(&scratch, plan, plan->sample_count, &inverse, error));
    cq_time_grid times =
        cq_inverse_times(inverse, (int64_t)(plan->settings.steps + demands.heard_overrun));
    times.start -= delay;
    CQ_ALLOCATE(&scratch, spectrum, plan->layout.solve_count, error);
    CQ_ALLOCATE(&scratch, truth, times.count, error);
    *largest = 0;
    for (size_t row = 0; row < survey->sampler->row_count;
         row = cq_survey_next(survey, row, plan->sample_count)) {
        CQ_TRY(cq_transform_row(transform, survey->sampler, row, spectrum, error));
        for (size_t solve = 0; delay != 0 && solve < plan->layout.solve_count; solve++) {
            spectrum[solve] *= cexp(-cq_plan_frequency(plan, solve).exact_s * delay);
        }
        const double *returned = cq_inverse_run(inverse, spectrum);
        CQ_TRY(survey->sampler->sample(survey->sampler, row, times, truth, error));
        for (size_t n = 0; n < times.count; n++) {
            *largest = fmax(*largest, fabs(returned[n] - truth[n]));
        }
    }
    return CQWAVE_OK;
}

cq_status cq_plan_data_error(const cq_plan *plan, cq_demands demands, const cq_survey *survey,
                             double travel_time, double *data_error, cq_error *error) {
    const double whole =
        cq_whole_steps(fmin(travel_time, LONGEST_DELAY * plan->settings.final), plan->step);
    const double delay =
        whole + (plan->settings.scheme == CQ_SPECTRAL ? BETWEEN_STEPS * plan->step : 0);
    return round_trip_error(plan, demands, survey, delay, data_error, error);
}

static int ascending(const void *first, const void *second) {
    const double a = *(const double *)first;
    const double b = *(const double *)second;
    return (a > b) - (a < b);
}

/* The level of the plateau in the top tenth of the spectrum, relative to its summit. */
static cq_status find_plateau(const cq_plan *plan, const double *amplitudes, double *plateau,
                              double *summit, cq_error *error) {
    CQ_SCRATCH(scratch);
    const size_t stage_count = cq_scheme_stage_count(plan->settings.scheme);
    const size_t index_count = plan->layout.solve_count / stage_count;
    const size_t count = index_count / 10 + 1;
    double *top;
    CQ_ALLOCATE(&scratch, top, count, error);
    for (size_t i = 0; i < count; i++) {
        top[i] = amplitudes[(index_count - 1 - i) * stage_count];
    }
    qsort(top, count, sizeof *top, ascending);
    *summit = fmax(DBL_MIN, cq_samples_peak(plan->layout.solve_count, amplitudes));
    *plateau = top[count / 2] / *summit;
    return CQWAVE_OK;
}

/* Lists the stages of k = 0 ... last_index: all, or those whose `amplitudes` pass the threshold. */
static cq_status list_solves(cq_pool *pool, cq_scheme scheme, size_t last_index,
                             const double *amplitudes, double threshold, cq_density_layout *layout,
                             cq_error *error) {
    const size_t stage_count = cq_scheme_stage_count(scheme);
    const size_t count = (last_index + 1) * stage_count;
    uint64_t *indices;
    uint64_t *stages;
    CQ_ALLOCATE(pool, indices, count, error);
    CQ_ALLOCATE(pool, stages, count, error);
    layout->solve_count = 0;
    for (size_t solve = 0; solve < count; solve++) {
        if (!amplitudes || amplitudes[solve] > threshold) {
            indices[layout->solve_count] = solve / stage_count;
            stages[layout->solve_count++] = solve % stage_count;
        }
    }
    layout->indices = indices;
    layout->stages = stages;
    return CQWAVE_OK;
}

/* The frequencies that may matter, and how large each is. */
typedef struct candidates {
    cq_plan plan;
    double *amplitudes;
    double noise; /* amplitudes below this are the data's own rounding */
} candidates;

static cq_status find_candidates(cq_pool *pool, const cq_time_settings *settings,
                                 const cq_survey *survey, size_t oversampling,
                                 cq_density_layout layout, double threshold, candidates *found,
                                 cq_error *error) {
    const size_t nyquist = oversampling * layout.period / 2;
    const size_t window = cq_layout_window(&layout);
    const double taper_steps = (double)cq_min(layout.period - window, window);
    const double band = survey->band * settings->final / (double)settings->steps;
    const double in_band = (band + CQ_TAPER_BAND / taper_steps) * (double)layout.period / M_PI / 2;
    const size_t guess = (size_t)fmin(BAND_MARGIN * in_band + SPARE_INDICES, (double)nyquist);
    /* The band is only a guess where the window cuts the data, so a high plateau widens it. */
    for (size_t last = guess;; last = nyquist) {
        double plateau;
        double summit;
        CQ_TRY(list_solves(pool, settings->scheme, last, NULL, 0, &layout, error));
        CQ_TRY(cq_plan_create(pool, settings, &layout, &found->plan, error));
        CQ_ALLOCATE(pool, found->amplitudes, layout.solve_count, error);
        CQ_TRY(cq_plan_amplitudes(&found->plan, survey, found->amplitudes, error));
        CQ_TRY(find_plateau(&found->plan, found->amplitudes, &plateau, &summit, error));
        const bool is_noise = plateau < ROUNDING_PLATEAU;
        found->noise = is_noise ? PLATEAU_MARGIN * plateau * summit : 0;
        if (is_noise || plateau * summit < threshold / PLATEAU_MARGIN || last == nyquist) {
            return CQWAVE_OK;
        }
    }
}

static cq_status prune(cq_pool *pool, const cq_time_settings *settings, cq_demands demands,
                       const cq_survey *survey, const cq_profile *profile,
                       cq_density_layout *layout, cq_error *error) {
    CQ_SCRATCH(scratch);
    const double allowed = aim_of(settings, demands) * profile->peak;
    const double to_final =
        (double)((int64_t)(settings->steps + demands.heard_overrun) - layout->first_step);
    double threshold = allowed / TERM_MARGIN * exp(layout->log_radius * to_final);
    candidates found;
    CQ_TRY(find_candidates(&scratch, settings, survey, profile->oversampling, *layout, threshold,
                           &found, error));
    const size_t last = found.plan.layout.indices[found.plan.layout.solve_count - 1];
    for (size_t solve = 0; solve < found.plan.layout.solve_count; solve++) {
        const cq_complex s = cq_plan_frequency(&found.plan, solve).exact_s;
        found.amplitudes[solve] *= cq_resonance_gain(demands.room, s);
    }
    /* A slowly falling spectrum has many small terms that add up, so the cut is tried out. */
    for (int attempt = 0; attempt < MOST_CUTS; attempt++) {
        CQ_TRY(list_solves(pool, settings->scheme, last, found.amplitudes,
                           fmax(threshold, found.noise), layout, error));
        if (threshold <= found.noise || layout->solve_count == found.plan.layout.solve_count) {
            break;
        }
        cq_plan plan;
        double lost;
        CQ_TRY(cq_plan_create(&scratch, settings, layout, &plan, error));
        CQ_TRY(round_trip_error(&plan, demands, survey, 0, &lost, error));
        if (lost <= allowed / LOSS_MARGIN) {
            break;
        }
        threshold /= CUT_LOWERING;
    }
    return CQWAVE_OK;
}

cq_status cq_layout_design(cq_pool *pool, const cq_time_settings *settings, cq_demands demands,
                           const cq_survey *survey, const cq_profile *profile,
                           cq_density_layout *layout, cq_error *error) {
    *layout = (cq_density_layout){0};
    if (settings->marching) {
        frame_for_marching(settings, demands, profile, layout);
    } else if (settings->all_frequencies) {
        frame_as_printed(settings, demands, layout);
    } else {
        frame_by_tolerance(settings, demands, profile, layout);
        return profile->silent ? CQWAVE_OK
                               : prune(pool, settings, demands, survey, profile, layout, error);
    }
    return list_solves(pool, settings->scheme, layout->period / 2, NULL, 0, layout, error);
}
