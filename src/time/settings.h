/* What a user asks of the discretisation in time. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef enum cq_scheme {
    CQ_BDF2,
    CQ_TRAPEZOIDAL,
    CQ_RADAU2,
    CQ_RADAU3,
    CQ_SPECTRAL,
    CQ_SCHEME_COUNT
} cq_scheme;

/* Its name in a deck. */
const char *cq_scheme_name(cq_scheme scheme);

typedef struct cq_time_settings {
    double final; /* T */
    size_t steps; /* N */
    cq_scheme scheme;
    bool modified; /* (3.3) of the paper */
    bool all_frequencies;
    double tolerance;
    bool marching; /* (6.5) of the paper, in place of (6.7) */
} cq_time_settings;

static inline cq_time_settings cq_with_exact_delays(cq_time_settings settings) {
    settings.scheme = CQ_SPECTRAL;
    settings.modified = false;
    return settings;
}

/* The spectral scheme's delays are exact, so it has nothing to modify. */
static inline bool cq_is_shifted(const cq_time_settings *settings) {
    return settings->modified && settings->scheme != CQ_SPECTRAL;
}
