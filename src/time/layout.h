#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The spectral scheme may solve frequencies up to this many times the highest that the steps hold.
 */
enum { CQ_MOST_OVERSAMPLING = 6 };

/* What gives densities their meaning, and so is stored with them. */
typedef struct cq_density_layout {
    int64_t first_step; /* the window starts at first_step times the time step */
    int64_t last_step;  /* the data are untapered up to here */
    uint64_t period;    /* L, in steps */
    double log_radius;  /* log lambda */
    size_t solve_count;
    const uint64_t *indices; /* k of each solve, ascending; past L / 2 only if oversampled */
    const uint64_t *stages;  /* which eigenvalue, in a Radau scheme */

    /* Under compression alone. */
    const double *accuracies; /* of each solve, as in kernel/frequency.h; otherwise null */
    bool exact_delays;        /* a modified scheme gives way to the spectral one */
    double reach;             /* of the far rule, as in space/far_rule.h; 0 for exact entries */
} cq_density_layout;
