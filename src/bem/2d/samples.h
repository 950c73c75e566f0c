/* The layers' integrands at a batch of pairs of points, and their sums against linear shape
 * functions. Samples come in rows, and each lane of the rows has a sum of its own. */
#pragma once

#include "base/lanes.h"
#include "bem/2d/orders.h"
#include "space/integrals.h"

enum {
    CQ_BATCH_ROWS = 32, /* as many as make the kernel fast and stay in the cache */
    CQ_MOST_ROWS = CQ_BATCH_ROWS + CQ_MOST_STORED * CQ_MOST_STORED,
    CQ_MOST_SAMPLES = CQ_MOST_ROWS * CQ_VECTOR_LANES
};

/* The layers that need the kernel's values, and those that need its slopes. */
enum {
    CQ_VALUE_LAYERS = 1U << CQ_SINGLE_LAYER | 1U << CQ_HYPERSINGULAR,
    CQ_SLOPE_LAYERS = 1U << CQ_DOUBLE_LAYER | 1U << CQ_ADJOINT_LAYER
};

/* A point of a panel in each lane: its parameter t, and z'(t) with its modulus. */
typedef struct cq_row_side {
    double t[CQ_VECTOR_LANES], dx[CQ_VECTOR_LANES], dy[CQ_VECTOR_LANES], speed[CQ_VECTOR_LANES];
} cq_row_side;

typedef struct cq_sample_row {
    double x[CQ_VECTOR_LANES], y[CQ_VECTOR_LANES]; /* from the source's point to the test's */
    double weight[CQ_VECTOR_LANES];
    cq_row_side test, source;
} cq_sample_row;

typedef struct cq_layer_samples {
    size_t count; /* of rows */
    _Alignas(64) cq_sample_row rows[CQ_MOST_ROWS];
    double distances[CQ_MOST_SAMPLES], shifts[CQ_MOST_SAMPLES];
    cq_complex values[CQ_MOST_SAMPLES], slopes[CQ_MOST_SAMPLES];
} cq_layer_samples;

/* As [layer][a][b][lane]. */
typedef struct cq_lane_sums {
    double real[CQ_LAYER_COUNT][2][2][CQ_VECTOR_LANES],
        imaginary[CQ_LAYER_COUNT][2][2][CQ_VECTOR_LANES];
} cq_lane_sums;

/* Finds the values and the slopes, as far as the layers need them. */
void cq_samples_evaluate(cq_layer_samples *samples, cq_kernel *kernel, unsigned layers);

/* Over the rows first ... end - 1. */
void cq_samples_sum(const cq_layer_samples *samples, size_t first, size_t end, unsigned layers,
                    cq_complex wavenumber, cq_lane_sums *sums);
