/* Boundary data as the time layer sees them: rows that can be sampled. */
#pragma once

#include "base/error.h"
#include "base/numeric.h"

typedef struct cq_sampler cq_sampler;

/* The first member of whatever provides the data. */
struct cq_sampler {
    size_t row_count;
    cq_status (*sample)(const cq_sampler *sampler, size_t row, cq_time_grid times, double *values,
                        cq_error *error); /* overwrites `values` */
};

/* A few rows that stand for the whole boundary, and what is known of them beforehand. */
typedef struct cq_survey {
    const cq_sampler *sampler;
    double onset;         /* the data are negligible before this time */
    double band;          /* and above this angular frequency, which may be infinite */
    double peak;          /* roughly, at any time; 0 if unknown */
    bool grows;           /* without end, so that `peak` is no measure for the run */
    size_t leading_count; /* the first rows, for which no other can stand */
} cq_survey;

/* The next row to look at. Long rows are costly, so then only every so many are, after the leading
 * ones. The budget is empirical. */
enum { CQ_SURVEY_SAMPLES = 4000000, CQ_LEAST_SURVEY_ROWS = 4 };
static inline size_t cq_survey_next(const cq_survey *survey, size_t row, size_t row_length) {
    const size_t affordable =
        cq_max(CQ_LEAST_SURVEY_ROWS, CQ_SURVEY_SAMPLES / cq_max(row_length, 1));
    return row +
           (row < survey->leading_count ? 1 : cq_divide_up(survey->sampler->row_count, affordable));
}

/* Falls from 1 at x = 0 to 0 at x = 1, to rounding at both ends, since erfc(6) is 2e-17. Its
 * slope's spectrum is a Gaussian, which is exp(-36) at CQ_TAPER_BAND. So over a span of time it
 * widens a band by CQ_TAPER_BAND / span. */
#define CQ_TAPER_STEEPNESS 12.0
#define CQ_TAPER_BAND (CQ_TAPER_STEEPNESS * CQ_TAPER_STEEPNESS)
static inline double cq_taper(double x) {
    return x <= 0 ? 1 : erfc(CQ_TAPER_STEEPNESS * (x - 0.5)) / 2;
}
