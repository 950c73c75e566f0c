/* The kernel G = exp(-k r) / (4 pi r) between sets of monopoles and dipoles, in single precision:
 * the sum over both sets' nodes of (q' + d' . grad_x) (q - d . grad_y) G(x, y), with the test's
 * nodes at x. Lengths should be of order 1. */
#pragma once

#include "lowrank/cross.h"

typedef float cq_grain_lanes[CQ_CLUSTER_GRAIN];

/* One node of each function of a grain. One that a function lacks has no strength. */
typedef struct cq_node_lanes {
    cq_grain_lanes offsets[3]; /* from the grain's origin */
    cq_grain_lanes dipoles[3];
    cq_grain_lanes charges[2]; /* real and imaginary */
} cq_node_lanes;

typedef enum cq_node_kind { CQ_REAL_CHARGES, CQ_DIPOLES, CQ_ANY_NODES } cq_node_kind;

typedef struct cq_grain_nodes {
    /* A squared distance counts as at least the sum of both functions' softenings. */
    _Alignas(64) cq_grain_lanes softenings;
    cq_vec origin;
    cq_node_kind kind;
    size_t count;
    cq_node_lanes *nodes;
} cq_grain_nodes;

/* One function of a grain, as a row or as a column of the sums. */
typedef struct cq_own_nodes {
    const cq_grain_nodes *grain;
    size_t lane;
    int side;
    cq_complex wavenumber;
    float factor;
    bool mirrored; /* it stands at its image in the plane z = 0 */
} cq_own_nodes;

/* Adds its sums with the functions of `count` grains to a line. */
void cq_point_sums_add(const cq_own_nodes *own, size_t count, const cq_grain_nodes *grains,
                       double *line);
