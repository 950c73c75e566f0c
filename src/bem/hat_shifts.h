/* A modified scheme shifts each entry by the distance between the supports of its two functions,
 * (6.4) of the paper. The integrals come with one shift for each pair of panels, which would not do
 * for hats: Maue's identity fails for a kernel with steps, most of all for grazing waves. So each
 * pair of corners is shifted anew, by the gap between balls that hold their hats. */
#pragma once

#include "bem/functions.h"
#include "space/integrals.h"

typedef struct cq_hat_shifts cq_hat_shifts;

/* For a fluid with this speed. Keeps the functions. */
cq_status cq_hat_shifts_create(cq_pool *pool, const cq_functions *functions, double wave_speed,
                               cq_hat_shifts **shifts, cq_error *error);

/* Returns the frequency for the integrals, which leaves their delays out. */
cq_frequency cq_hat_shifts_tune(cq_hat_shifts *self, cq_frequency frequency);

/* The source panels of a run, or with `mirrored` their images in the ground. */
void cq_hat_shifts_load(cq_hat_shifts *self, size_t count, const size_t *panels, bool mirrored);

void cq_hat_shifts_apply(cq_hat_shifts *self, size_t test, unsigned layers, cq_pair_run *run);
