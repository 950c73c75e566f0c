/* The moments of any two panels in one fluid. No MPI. */
#pragma once

#include "hp/close_pairs.h"

typedef struct cq_hp_pairs cq_hp_pairs;

/* As in close_pairs.h. It keeps the kernel too. */
cq_status cq_hp_pairs_create(cq_pool *pool, cq_close_room **room, const cq_gauss_rule *rules,
                             size_t panel_count, const cq_hp_panel *panels, cq_kernel *kernel,
                             double digits, cq_hp_pairs **pairs, cq_error *error);

/* As in close_pairs.h. */
void cq_hp_pairs_expect(cq_hp_pairs *pairs, double top_wavenumber, size_t solve_count);

/* Comes first, and again after anything else has tuned the kernel. */
void cq_hp_pairs_tune(cq_hp_pairs *pairs, cq_frequency frequency);

/* The test must not be the longer panel. They last until the next call, and are null if the kernel
 * has decayed between the two. */
cq_status cq_hp_pair_moments(cq_hp_pairs *pairs, size_t test, size_t source,
                             const cq_hp_moments **moments, cq_error *error);
