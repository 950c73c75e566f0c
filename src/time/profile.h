/* What the boundary data are like, whatever the time grid makes of them. */
#pragma once

#include <stdint.h>

#include "base/memory.h"
#include "time/data.h"
#include "time/settings.h"

enum { CQ_PROFILE_BANDS = 512, CQ_FADE_LEVELS = 12 };

#define CQ_FAINTEST 1e-3 /* of a whole pulse, against which its faint front is judged */

/* With this share of the spectrum above a grid, it tells little of the data. A jump leaves a fifth
 * above any grid. */
#define CQ_MOSTLY_UNRESOLVED 0.5

typedef struct cq_profile {
    bool silent;        /* nothing reaches the boundary by the final time */
    int64_t first_step; /* where a window must start to hold all the data */
    cq_time_grid times; /* from there to the horizon, and fine enough to show a peak */
    double peak;
    double peak_reached;         /* by the horizon, however faint beside what follows */
    double early_peak;           /* at or before t = 0, as a share of the peak */
    double loud_from;            /* the first time above 0.3 of the peak */
    double fade[CQ_FADE_LEVELS]; /* the last time above that, above half of it, and so on */

    /* The amplitude spectrum, in shares that add up to 1. */
    double frequencies[CQ_PROFILE_BANDS], shares[CQ_PROFILE_BANDS];
    double typical_frequency; /* the mean */
    size_t oversampling;      /* the steps are cut into so many parts for the transforms */
    double unresolved;        /* the share that the time grid cannot hold */
    double roughness;         /* the same, or that far above the typical frequency if larger */
    double octaves_above[2];  /* its parts in the first two octaves above the grid */
    double noise;             /* the share in a faint, flat floor, as a recording has; else 0 */
} cq_profile;

/* The data matter up to `horizon`: the final time, or a little later for a far field. */
cq_status cq_profile_measure(const cq_time_settings *settings, double horizon,
                             const cq_survey *survey, cq_profile *profile, cq_error *error);

/* How a scheme distorts these data over a time of travel t, as shares of their size: it multiplies
 * each frequency by exp((s - delta / step) t), where the truth is 1. */
typedef struct cq_distortion {
    double error;
    double survival; /* what the scheme's damping leaves of the frequencies that err */
} cq_distortion;

/* Fills distortions[i] for travel_times[i]. */
void cq_profile_distortions(const cq_profile *profile, const cq_time_settings *settings,
                            size_t count, const double *travel_times, cq_distortion *distortions);
