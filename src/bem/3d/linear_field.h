/* The field of linear densities on triangles, as space/integrals.h defines it. */
#pragma once

#include "bem/3d/far.h"
#include "bem/3d/frame.h"
#include "space/integrals.h"

typedef struct cq_linear_field cq_linear_field;

/* It keeps the facets and their frames. */
cq_status cq_linear_field_create(cq_pool *pool, size_t count, const cq_facet *facets,
                                 const cq_frame *frames, cq_linear_field **field, cq_error *error);

void cq_linear_field_evaluate(cq_linear_field *field, cq_kernel *kernel,
                              cq_layer_densities densities, size_t count, const cq_vec *points,
                              cq_complex *values);
