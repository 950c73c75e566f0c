/* The distance from a point to a mesh. A box is as thick as it is wide round a slanting wall, so
 * from afar the boxes of hundreds of triangles are nearer than the wall. A disc round each node of
 * the tree is thin, and leaves a few. */
#pragma once

#include "geometry/surfaces/triangle_tree.h"

typedef struct cq_mesh_discs {
    const cq_triangle_tree *tree;
    struct cq_disc *items; /* by node */
} cq_mesh_discs;

/* Keeps the tree. */
cq_status cq_mesh_discs_create(cq_pool *pool, const cq_triangle_tree *tree, cq_mesh_discs *discs,
                               cq_error *error);

double cq_mesh_distance(const cq_mesh_discs *discs, cq_vec point);
