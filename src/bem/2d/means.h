/* Means of the kernel from one panel or point over a run of panels. Well-parted pairs, which are
 * nearly all, take stored Gauss points in batches; the rest are integrated adaptively. */
#pragma once

#include "bem/2d/orders.h"

enum { CQ_MEANS_RUN = CQ_MOST_CHOICES }; /* the longest run */

typedef struct cq_panel_means cq_panel_means;

/* Keeps the panels and the kernel. */
cq_status cq_means_create(cq_pool *pool, size_t count, const cq_piece *panels, cq_kernel *kernel,
                          cq_panel_means **means, cq_error *error);

const cq_rules *cq_means_rules(const cq_panel_means *self);

/* Sets the kernel to a frequency, and finds which rules hold there. */
void cq_means_tune(cq_panel_means *self, cq_frequency frequency);

/* For the panels first ... first + count - 1. A mean does not depend on the run that it is in. */
void cq_means_from_panel(cq_panel_means *self, size_t panel, size_t first, size_t count,
                         cq_complex *means);
void cq_means_from_point(cq_panel_means *self, cq_vec point, size_t first, size_t count,
                         cq_complex *means);
