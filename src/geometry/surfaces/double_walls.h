/* Bodies of one mesh that share a face hold it twice, perhaps cut into different triangles. */
#pragma once

#include "geometry/mesh.h"

/* In a mesh that conforms along its edges: where two enclosing sheets lie within `slack` of each
 * other, one becomes a screen and the other is left out. The mesh moves to `pool`. */
cq_status cq_mesh_merge_double_walls(cq_pool *pool, cq_mesh *mesh, double slack, cq_error *error);
