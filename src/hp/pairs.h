/* The moments of any two panels in one fluid. No MPI. */
#pragma once

#include "hp/close_pairs.h"

typedef struct cq_hp_pairs cq_hp_pairs;

/* As in close_pairs.h. It keeps the kernel too. */
cq_status cq_hp_pairs_create(cq_pool *pool, const cq_gauss_rule *rules, size_t panel_count,
                             const cq_hp_panel *panels, cq_kernel *kernel, double digits,
                             double typical_wavenumber, cq_hp_pairs **pairs, cq_error *error);

/* Comes first, and again after anything else has tuned the kernel. */
void cq_hp_pairs_tune(cq_hp_pairs *pairs, cq_frequency frequency);

/* They last until the next call, and are null if the kernel has decayed between the two. */
cq_status cq_hp_pair_moments(cq_hp_pairs *pairs, size_t test, size_t source,
                             const cq_hp_moments **moments, cq_error *error);
