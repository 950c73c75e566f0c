/* The layers' integrals against linear shape functions, from one panel or point over a run of
 * panels. Well-parted pairs, which are nearly all, take stored Gauss points with a source panel in
 * each lane; the rest are integrated adaptively. */
#pragma once

#include "bem/2d/samples.h"

typedef struct cq_panel_moments cq_panel_moments;

/* Keeps the panels and the kernel. */
cq_status cq_moments_create(cq_pool *pool, size_t count, const cq_piece *panels, cq_kernel *kernel,
                            cq_panel_moments **moments, cq_error *error);

const cq_rules *cq_moments_rules(const cq_panel_moments *self);

/* These three are `tune`, `load` and `pairs` of space/integrals.h. */
void cq_moments_tune(cq_panel_moments *self, cq_frequency frequency);
void cq_moments_load(cq_panel_moments *self, size_t count, const size_t *sources);
void cq_moments_from_panel(cq_panel_moments *self, size_t test, unsigned layers, cq_pair_run *run);

/* For the panels first ... end - 1, which lie between two neighbouring multiples of CQ_RUN_PANELS.
 * A panel's place is its remainder by that, and the point counts as corner 0 of the test panel. */
void cq_moments_from_point(cq_panel_moments *self, cq_vec point, size_t first, size_t end,
                           unsigned layers, cq_pair_run *run);
