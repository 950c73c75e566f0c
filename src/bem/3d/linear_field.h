/* The field of linear densities on triangles, as space/integrals.h defines it. */
#pragma once

#include "bem/3d/far.h"
#include "bem/3d/frame.h"
#include "space/integrals.h"

typedef struct cq_linear_field cq_linear_field;

/* It keeps the facets and their frames. */
cq_status cq_linear_field_create(cq_pool *pool, const cq_facet *facets, const cq_frame *frames,
                                 cq_linear_field **field, cq_error *error);

/* Of the triangles at `indices`, or with null of the first `facet_count`. The accuracy is that of
 * frequency.h. */
void cq_linear_field_evaluate(cq_linear_field *field, cq_kernel *kernel, double accuracy,
                              cq_layer_densities densities, size_t facet_count,
                              const size_t *indices, size_t count, const cq_vec *points,
                              cq_complex *values);

/* From a triangle's centre: where the last rule begins. */
double cq_linear_field_reach(const cq_facet *facet);

/* The `field_cost` of space/integrals.h. */
double cq_linear_field_cost(double accuracy);
