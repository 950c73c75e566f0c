#include "time/profile.h"

#include "base/fft.h"
#include "signals/samples.h"
#include "time/layout.h"
#include "time/scheme.h"

/* A wave that has been on the obstacle for longer than this many final times is cut at t = 0. */
#define LONGEST_LEAD_IN 4.0

/* The values below are empirical. The grid resolves the band with a margin, unless that takes
 * several times the run's own samples; a short grid is always affordable. */
#define BAND_MARGIN 1.2
#define MOST_SAMPLES_PER_STEP 4.3
enum { LEAST_SAMPLES = 512, CHEAP_WITH_BAND = 1 << 18, CHEAP_WITHOUT_BAND = 1 << 13 };

#define LOUD 0.3 /* of the peak: the body of a pulse, where its errors are made */
#define ROUGH 10 /* typical frequencies: a smooth pulse has nothing so high */

/* Between these shares of the spectrum above the grid, the first of them in tolerances, it is worth
 * oversampling. With more the steps could not show the result, and the user is told so instead. */
#define LEAST_WORTH_OVERSAMPLING 1e-4
#define MOST_WORTH_OVERSAMPLING 0.03

/* Noise is judged by two stretches of the band that adjoin here, in shares of it. */
#define NOISE_PLACE 0.65
#define NOISE_WIDTH 0.15
#define MOST_NOISE 1e-3 /* of the spectrum, in the upper stretch: more is a broad signal */

/* The largest size over the rows, at each time and in each bin. */
typedef struct envelopes {
    cq_time_grid times;
    double *in_time;
    size_t bin_count;
    double *in_frequency;
} envelopes;

/* Twice the window, the second half for the taper; fine enough to show what the run's grid hides.
 */
static cq_time_grid choose_grid(double start, double span, double step, double band) {
    const double for_band = 2 * BAND_MARGIN * (band * span + CQ_TAPER_BAND) / M_PI;
    const double affordable = fmax(2 * MOST_SAMPLES_PER_STEP * span / step,
                                   isfinite(band) ? CHEAP_WITH_BAND : CHEAP_WITHOUT_BAND);
    const size_t count =
        cq_fft_fast_length((size_t)fmin(fmax(for_band, LEAST_SAMPLES), affordable));
    return (cq_time_grid){start, 2 * span / (double)count, count};
}

static cq_status find_envelopes(cq_pool *pool, const cq_survey *survey, envelopes *found,
                                cq_error *error) {
    const size_t count = found->times.count;
    cq_fft *fft;
    double *taper;
    CQ_TRY(cq_fft_create(pool, count, &fft, error));
    found->bin_count = fft->bin_count;
    CQ_ALLOCATE(pool, found->in_time, count, error);
    CQ_ALLOCATE(pool, found->in_frequency, fft->bin_count, error);
    CQ_ALLOCATE(pool, taper, count, error);
    for (size_t n = 0; n < count; n++) {
        taper[n] = cq_taper(2 * (double)n / (double)count - 1);
    }
    const cq_sampler *sampler = survey->sampler;
    for (size_t row = 0; row < sampler->row_count; row = cq_survey_next(survey, row, count)) {
        CQ_TRY(sampler->sample(sampler, row, found->times, fft->samples, error));
        for (size_t n = 0; n < count; n++) {
            found->in_time[n] = fmax(found->in_time[n], fabs(fft->samples[n]));
            fft->samples[n] *= taper[n];
        }
        cq_fft_forward(fft);
        for (size_t k = 0; k < fft->bin_count; k++) {
            found->in_frequency[k] = fmax(found->in_frequency[k], cabs(fft->bins[k]));
        }
    }
    return CQWAVE_OK;
}

static void read_times(const envelopes *found, const cq_survey *survey, cq_profile *profile) {
    const size_t window = found->times.count / 2 + 1;
    profile->times = (cq_time_grid){found->times.start, found->times.step, window};
    profile->peak = cq_samples_peak(window, found->in_time);
    profile->loud_from = INFINITY;
    for (size_t n = 0; n < window; n++) {
        const double time = found->times.start + (double)n * found->times.step;
        if (time <= 1e-6 * found->times.step) {
            profile->early_peak = fmax(profile->early_peak, found->in_time[n]);
        }
        if (found->in_time[n] >= LOUD * profile->peak) {
            profile->loud_from = fmin(profile->loud_from, time);
        }
        for (int i = CQ_FADE_LEVELS;
             i-- > 0 && ldexp(found->in_time[n], i) >= LOUD * profile->peak;) {
            profile->fade[i] = time;
        }
    }
    profile->peak_reached = profile->peak;
    profile->peak = fmax(profile->peak, CQ_FAINTEST * survey->peak);
    profile->silent = profile->peak == 0;
    profile->early_peak = profile->silent ? 0 : profile->early_peak / profile->peak;
}

static void read_spectrum(const envelopes *found, double step, cq_profile *profile) {
    const double spacing = 2 * M_PI / (found->times.step * (double)found->times.count);
    double total = DBL_MIN;
    for (size_t k = 0; k < found->bin_count; k++) {
        total += found->in_frequency[k];
    }
    /* Bands widen with frequency, so that each is narrow beside its own. */
    const double bands_per_log = (CQ_PROFILE_BANDS - 1) / log((double)found->bin_count);
    for (size_t k = 0; k < found->bin_count; k++) {
        const double share = found->in_frequency[k] / total;
        const double frequency = (double)k * spacing;
        const size_t band = (size_t)(bands_per_log * log((double)k + 1));
        if (frequency * step > M_PI) {
            profile->unresolved += share;
            if (frequency * step < 4 * M_PI) {
                profile->octaves_above[frequency * step > 2 * M_PI] += share;
            }
        } else {
            profile->shares[band] += share;
            profile->frequencies[band] += share * frequency;
        }
        profile->typical_frequency += share * frequency;
    }
    profile->typical_frequency = fmax(profile->typical_frequency, spacing);
    profile->roughness = profile->unresolved;
    for (size_t band = 0; band < CQ_PROFILE_BANDS; band++) {
        profile->frequencies[band] /= fmax(profile->shares[band], DBL_MIN);
        if (profile->frequencies[band] > ROUGH * profile->typical_frequency) {
            profile->roughness += profile->shares[band];
        }
    }
}

/* High in its band a smooth signal's spectrum falls steeply, and that of noise does not. */
static double noise_share(const envelopes *found, double band) {
    const double band_bins = band * found->times.step * (double)found->times.count / (2 * M_PI);
    const double top = fmin(band_bins, (double)found->bin_count);
    double total = 0;
    double lower = 0;
    double upper = 0;
    for (size_t k = 0; k < found->bin_count; k++) {
        const double place = (double)k / top;
        total += found->in_frequency[k];
        lower +=
            place >= NOISE_PLACE - NOISE_WIDTH && place < NOISE_PLACE ? found->in_frequency[k] : 0;
        upper +=
            place >= NOISE_PLACE && place < NOISE_PLACE + NOISE_WIDTH ? found->in_frequency[k] : 0;
    }
    const bool flat = upper > lower / 2 && upper < 2 * lower;
    return flat && upper < MOST_NOISE * total ? upper / NOISE_WIDTH / total : 0;
}

/* The spectral scheme has no use for the steps, except to give values at them. */
static size_t oversampling_for(const cq_time_settings *settings, double band,
                               const cq_profile *coarse) {
    const double parts = ceil(band * settings->final / (double)settings->steps / M_PI) + 1;
    const bool worth = coarse->unresolved > LEAST_WORTH_OVERSAMPLING * settings->tolerance &&
                       coarse->unresolved < MOST_WORTH_OVERSAMPLING && coarse->noise == 0;
    const bool able = settings->scheme == CQ_SPECTRAL && !settings->all_frequencies &&
                      parts <= CQ_MOST_OVERSAMPLING;
    return worth && able ? (size_t)parts : 1;
}

cq_status cq_profile_measure(const cq_time_settings *settings, double horizon,
                             const cq_survey *survey, cq_profile *profile, cq_error *error) {
    const double step = settings->final / (double)settings->steps;
    *profile = (cq_profile){.silent = survey->onset >= horizon,
                            .peak = survey->peak,
                            .oversampling = 1,
                            .typical_frequency = 1 / settings->final};
    if (profile->silent) {
        return CQWAVE_OK;
    }
    const bool cut = survey->onset < -LONGEST_LEAD_IN * settings->final;
    profile->first_step = cut ? 0 : (int64_t)floor(fmin(survey->onset, settings->final) / step);
    const double start = (double)profile->first_step * step;

    CQ_SCRATCH(scratch);
    envelopes found = {
        .times = choose_grid(start, horizon - start, step, cut ? INFINITY : survey->band)};
    CQ_TRY(find_envelopes(&scratch, survey, &found, error));
    read_times(&found, survey, profile);
    profile->noise = noise_share(&found, survey->band);
    cq_profile coarse = *profile;
    read_spectrum(&found, step, &coarse);
    profile->oversampling = cut ? 1 : oversampling_for(settings, survey->band, &coarse);
    read_spectrum(&found, step / (double)profile->oversampling, profile);
    if (cut) {
        profile->early_peak = 1;
    }
    return CQWAVE_OK;
}

void cq_profile_distortions(const cq_profile *profile, const cq_time_settings *settings,
                            size_t count, const double *travel_times, cq_distortion *distortions) {
    const double step = settings->final / (double)settings->steps;
    for (size_t i = 0; i < count; i++) {
        distortions[i] = (cq_distortion){0, 0};
    }
    for (size_t band = 0; band < CQ_PROFILE_BANDS; band++) {
        if (profile->shares[band] == 0) {
            continue;
        }
        const cq_complex z = cq_complex_of(1e-12, profile->frequencies[band] * step);
        cq_mode modes[CQ_MOST_STAGES];
        cq_scheme_modes(settings->scheme, z, modes);
        for (size_t i = 0; i < count; i++) {
            const cq_complex factor = cexp((z - modes[0].delta) * (travel_times[i] / step));
            const double error = profile->shares[band] * cabs(1 - factor);
            distortions[i].error += error;
            distortions[i].survival += error * cabs(factor);
        }
    }
    for (size_t i = 0; i < count; i++) {
        distortions[i].survival =
            distortions[i].error > 0 ? distortions[i].survival / distortions[i].error : 1;
    }
}
