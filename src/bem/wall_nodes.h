/* A quadrature rule on the panels that resolves the field of a point source at any gap. */
#pragma once

#include "bem/wet_side.h"

typedef struct cq_wall_node {
    size_t panel;
    cq_place place;
    cq_vec point, normal; /* the panel's own */
    double measure;
} cq_wall_node;

/* Panel by panel. */
typedef struct cq_wall_nodes {
    size_t count;
    cq_wall_node *items;
} cq_wall_nodes;

/* A focus on a wall must lie on its wet side, and cannot move, so the nodes step back instead. */
cq_status cq_wall_nodes_create(cq_pool *pool, const cq_wet_side *wet_side, const cq_region *outer,
                               cq_foci foci, cq_wall_nodes *nodes, cq_error *error);
