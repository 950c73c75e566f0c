/* What compression changes in a plan: its damping, its delays and the accuracy of each solve. */
#pragma once

#include "methods/discretisation.h"

/* The tolerance, or a little under what the run errs by anyway; relative to the level. */
double cq_compression_target(const cq_discretisation *run);

/* That to which the window and the frequencies are then designed. */
double cq_compressed_tolerance(const cq_discretisation *run);

/* By solve, the size of the loudest observer's spectrum, as the data let one expect it. */
cq_status cq_noise_sizes(cq_pool *pool, const cq_discretisation *run, double **sizes,
                         cq_error *error);

static inline int64_t cq_last_heard_step(const cq_discretisation *run) {
    return (int64_t)(run->plan.settings.steps + run->demands.heard_overrun);
}

/* Designs the layout anew, for a run that has its plan and its equation. Needs rank 0's survey. */
cq_status cq_compressed_layout(cq_pool *pool, const cq_discretisation *run,
                               cq_density_layout *layout, cq_error *error);

/* Whether that layout would keep a modified scheme's steps. The run needs no equation. */
cq_status cq_must_keep_steps(const cq_discretisation *run, bool *keeps, cq_error *error);

/* On the error that a compressed trial finds, to leave room for the run's noise. */
#define CQ_COMPRESSION_MARGIN 1.3

/* Of each solve in a compressed trial of sizes. */
double cq_trial_accuracy(const cq_discretisation *trial);

/* For a trial that has its equation and those accuracies. */
double cq_trial_reach(const cq_discretisation *trial);
