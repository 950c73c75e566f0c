/* The points of the wall at which MFS imposes its condition, and those at which it is tested. */
#pragma once

#include "mfs/layout.h"

typedef struct cq_mfs_node {
    const cq_obstacle *obstacle;
    cq_vec point, into_fluid;
    double spacing; /* of its neighbours */
    double weight;  /* the residual points are a quadrature rule on the whole boundary */

    /* Beside a point source the field is large and varies fast. Both are 1 elsewhere. */
    double field_scale;  /* brings a value to the size that it has further off */
    double length_scale; /* the share of the usual length over which it varies */
} cq_mfs_node;

cq_status cq_mfs_nodes(cq_pool *pool, const cq_mfs_layout *layout, bool residual, size_t *count,
                       cq_mfs_node **nodes, cq_error *error);
