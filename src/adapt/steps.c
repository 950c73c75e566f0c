#include "adapt/steps.h"

#include "adapt/dispersion.h"
#include "adapt/scout.h"
#include "adapt/window.h"

/* Smooth data take no more solves on a finer grid, so they get a generous one. */
#define BAND_MARGIN 1.5      /* the Nyquist frequency over the band, which is only roughly known */
#define DRAWN_PER_PERIOD 25  /* straight lines between the steps then miss a crest by under 1% */
#define LEAST_STEPS 400      /* about a step for every two pixels of a plot */
#define MOST_DRAWN_STEPS 1e5 /* more would only fill the result */
#define SHORTEST_WINDOW 0.01 /* of the final time: a wave that comes later is hardly heard */

/* After a jump or a kink every frequency is kept, so each step costs a solve or two. The body of
 * the spectrum gets many steps a period while that is cheap, and a few at any cost. */
#define BODY_ENERGY 0.95
#define ROUGH_PER_PERIOD 20
#define LEAST_PER_PERIOD 4
#define MOST_COSTLY_STEPS 2000

#define SMOOTH_EDGE 10    /* times the body's frequency: a Gaussian is at rounding by 6 */
#define FINEST_TAIL 1e-12 /* of a spectrum: the rounding in its bins adds up to a tenth of this */

/* Data of unknown band are looked at on ever finer grids, as far as a few seconds allow. */
enum { FIRST_LOOK = 1 << 10, LAST_LOOK = 1 << 19, LOOK_GROWTH = 8 };

/* A stepping scheme converges too slowly to be held to the tolerance. */
#define STEPPING_ERROR 1e-3
#define MOST_REFINEMENT 64      /* of the grid that resolves the data */
#define MOST_MARCHING_STEPS 800 /* each keeps a matrix, and is summed with all before it */

typedef struct look {
    const cq_problem *problem;
    cq_survey survey;
    double horizon;
    cq_profile profile;
} look;

typedef struct choice {
    double steps;
    bool smooth;
} choice;

static double round_up(double steps) {
    static const double tenths[] = {10, 12, 15, 20, 25, 30, 40, 50, 60, 80, 100};
    const double unit = pow(10, floor(log10(steps)) - 1);
    size_t i = 0;
    while (i + 1 < CQ_COUNT_OF(tenths) && tenths[i] * unit < steps) {
        i++;
    }
    return round(tenths[i] * unit);
}

static double periods_of(const look *at, double frequency) {
    return frequency * at->problem->time.final / (2 * M_PI);
}

static cq_status measure(look *at, size_t steps, cq_error *error) {
    cq_time_settings time = at->problem->time;
    time.steps = steps;
    return cq_profile_measure(&time, at->horizon, &at->survey, &at->profile, error);
}

/* The frequency above which no more than `share` of the spectrum lies; infinite if none is seen. */
static double edge_of(const cq_profile *profile, double share) {
    double tail = profile->unresolved;
    if (tail > share) {
        return INFINITY;
    }
    for (size_t band = CQ_PROFILE_BANDS; band-- > 0;) {
        tail += profile->shares[band];
        if (tail > share) {
            return profile->frequencies[band];
        }
    }
    return 0;
}

/* The frequency under which most of the energy lies. Unlike the mean frequency of a jump, it does
 * not grow with the grid. */
static double body_of(const cq_profile *profile) {
    double energy_to[CQ_PROFILE_BANDS];
    double energy = 0;
    double previous = 0; /* the first band holds the mean alone */
    for (size_t band = 1; band < CQ_PROFILE_BANDS; band++) {
        const double width = profile->frequencies[band] - previous;
        if (profile->shares[band] > 0 && width > 0) {
            energy += profile->shares[band] * profile->shares[band] / width;
            previous = profile->frequencies[band];
        }
        energy_to[band] = energy;
    }
    size_t band = 1;
    while (energy_to[band] < BODY_ENERGY * energy) {
        band++;
    }
    return profile->frequencies[band];
}

/* The window's taper widens the band. */
static double taper_band(const look *at) {
    const double final = at->problem->time.final;
    return CQ_TAPER_BAND / cq_clamp(final - at->survey.onset, SHORTEST_WINDOW * final, final);
}

static double steps_for_band(const look *at, double band) {
    return 2 * BAND_MARGIN * periods_of(at, band + taper_band(at));
}

static choice for_smooth_data(const look *at, double band) {
    /* A window that cuts into the wave shows frequencies that the wave does not have. */
    const double drawn =
        DRAWN_PER_PERIOD * periods_of(at, fmin(at->profile.typical_frequency, band));
    return (choice){fmax(steps_for_band(at, band), fmin(drawn, MOST_DRAWN_STEPS)), true};
}

static choice by_spectrum(const look *at) {
    const double edge = edge_of(&at->profile, fmax(at->problem->time.tolerance, FINEST_TAIL));
    const double body = body_of(&at->profile);
    if (edge <= SMOOTH_EDGE * body + taper_band(at)) {
        return for_smooth_data(at, edge);
    }
    const double periods = periods_of(at, body);
    const double affordable =
        fmax(fmin(ROUGH_PER_PERIOD * periods, MOST_COSTLY_STEPS), LEAST_PER_PERIOD * periods);
    return (choice){fmin(steps_for_band(at, edge), affordable), false};
}

static cq_status resolve_data(look *at, cq_pace pace, choice *chosen, cq_error *error) {
    if (isfinite(at->survey.band)) {
        CQ_TRY(measure(at, (size_t)fmin(steps_for_band(at, at->survey.band) + 1, MOST_DRAWN_STEPS),
                       error));
        *chosen = for_smooth_data(at, at->survey.band);
        return CQWAVE_OK;
    }
    /* A tone that a look cannot hold might pass for a slow one. */
    const double for_tone = LEAST_PER_PERIOD * periods_of(at, pace.frequency);
    size_t steps = (size_t)cq_clamp(2 * for_tone, FIRST_LOOK, LAST_LOOK);
    for (;; steps = cq_min(LOOK_GROWTH * steps, LAST_LOOK)) {
        CQ_TRY(measure(at, steps, error));
        *chosen = by_spectrum(at);
        const bool seen = !at->profile.silent && at->profile.unresolved < CQ_MOSTLY_UNRESOLVED &&
                          (chosen->smooth || chosen->steps <= (double)steps);
        if (seen || steps == LAST_LOOK) {
            chosen->steps = seen ? chosen->steps : fmax(chosen->steps, for_tone);
            return CQWAVE_OK;
        }
    }
}

static double refine_for_scheme(const look *at, choice resolved) {
    cq_problem finer = *at->problem;
    const cq_time_settings *time = &finer.time;
    const double most = !resolved.smooth ? resolved.steps
                        : time->marching ? MOST_MARCHING_STEPS
                        : time->all_frequencies
                            ? MOST_COSTLY_STEPS
                            : fmin(MOST_REFINEMENT * resolved.steps, MOST_DRAWN_STEPS);
    const double allowed = fmax(STEPPING_ERROR, time->tolerance) + at->profile.unresolved;
    finer.time.steps = (size_t)resolved.steps;
    while ((double)time->steps < most && cq_expected_time_error(&finer, &at->profile) > allowed) {
        finer.time.steps = (size_t)round_up((double)time->steps + 1);
    }
    return (double)time->steps;
}

cq_status cq_choose_steps(const cq_deck *deck, size_t *steps, cq_error *error) {
    const cq_problem *problem = &deck->problem;
    CQ_SCRATCH(scratch);
    cq_excitation excitation;
    look at = {.problem = problem};
    CQ_TRY(cq_window_horizon(problem, &at.horizon, error));
    CQ_TRY(cq_excitation_survey(&scratch, problem, &excitation, error));
    CQ_TRY(cq_scout_own_data(&scratch, problem, at.horizon, &excitation, error));
    at.survey = excitation.survey;
    *steps = LEAST_STEPS;
    if (at.survey.onset >= at.horizon) {
        return CQWAVE_OK;
    }
    choice chosen;
    CQ_TRY(resolve_data(&at, deck->pace, &chosen, error));
    const double needed = fmax(chosen.steps, deck->pace.sample_rate * problem->time.final);
    if (needed > CQ_MOST_STEPS) {
        cq_error_set(error,
                     "the signal needs about %.2g time steps by then, beyond the limit of %d; "
                     "check the units, or shorten the run",
                     needed, CQ_MOST_STEPS);
        return cq_problem_blame(problem, "time", "final", CQWAVE_BAD_INPUT, error);
    }
    chosen.steps = round_up(fmax(needed, LEAST_STEPS));
    const bool stepping = problem->time.scheme != CQ_SPECTRAL;
    *steps = (size_t)(stepping ? refine_for_scheme(&at, chosen) : chosen.steps);
    return CQWAVE_OK;
}
