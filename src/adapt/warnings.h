/* Turns what is known of a run's errors into warnings that name a cause and a key.
 * docs/troubleshooting.md explains each. */
#pragma once

#include "adapt/advice.h"

enum { CQ_MOST_WARNINGS = 32 };

typedef struct cq_warnings {
    cq_pool *pool;                                      /* holds the texts */
    void (*warned)(const char *warning, void *context); /* told of each as it arises; may be null */
    void *context;
    double foreseen[CQ_CAUSE_COUNT]; /* the error that each was blamed for before the solves */
    size_t count;
    const char *texts[CQ_MOST_WARNINGS];
} cq_warnings;

cq_status cq_warn(cq_warnings *warnings, const char *text, cq_error *error);

/* Of what can be told before any solve. */
cq_status cq_warn_early(const cq_discretisation *discrete, cq_warnings *warnings, cq_error *error);

/* Settles an arrival that is CQ_CLOSE_CALL, from the echo's peak at the receivers. */
cq_status cq_warn_of_no_echo(const cq_discretisation *discrete, double scattered_seen,
                             cq_warnings *warnings, cq_error *error);

/* `level` is that of cq_judged_level. */
cq_status cq_warn_of_errors(const cq_discretisation *discrete, cq_estimate estimate, double level,
                            cq_warnings *warnings, cq_error *error);
