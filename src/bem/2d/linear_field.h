/* The field of linear densities on curved panels: `field` of space/integrals.h. */
#pragma once

#include "bem/2d/moments.h"

typedef struct cq_linear_field2d cq_linear_field2d;

/* Keeps the panels, their moments and the kernel. */
cq_status cq_linear_field2d_create(cq_pool *pool, size_t count, const cq_piece *panels,
                                   cq_panel_moments *moments, cq_kernel *kernel,
                                   cq_linear_field2d **field, cq_error *error);

/* At the frequency to which the moments are tuned. */
void cq_linear_field2d_values(cq_linear_field2d *self, cq_layer_densities densities, size_t count,
                              const cq_vec *points, cq_complex *values);

/* Of these panels alone, with the same densities. */
void cq_linear_field2d_of(cq_linear_field2d *self, size_t panel_count, const size_t *panels,
                          size_t count, const cq_vec *points, cq_complex *values);
