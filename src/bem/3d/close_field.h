/* The field of linear densities on one triangle, at a point close to it. */
#pragma once

#include "bem/3d/view.h"
#include "space/integrals.h"

/* Its view must be prepared. */
typedef struct cq_close_field {
    cq_view view;
    double shifts[CQ_VIEW_CAPACITY];
    cq_complex values[CQ_VIEW_CAPACITY];
} cq_close_field;

/* Both densities are given, at the three corners. */
cq_complex cq_close_field_at(cq_close_field *work, cq_kernel *kernel, const cq_frame *frame,
                             cq_layer_densities densities, cq_vec point);
