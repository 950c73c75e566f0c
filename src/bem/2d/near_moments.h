/* The layers' integrals for one panel, by adaptive quadrature. */
#pragma once

#include "bem/2d/samples.h"

/* As [layer][a][b]. A point counts as corner 0 of a test panel of measure 1. */
typedef struct cq_pair_moments2d {
    cq_complex of[CQ_LAYER_COUNT][2][2];
} cq_pair_moments2d;

/* With `from` as the test and a panel of `sources` as the source. The samples are scratch. */
cq_pair_moments2d cq_near_moments2d(const cq_panel_orders *sources, const cq_origin2d *from,
                                    size_t panel, double shift, unsigned layers, cq_kernel *kernel,
                                    cq_layer_samples *samples);
