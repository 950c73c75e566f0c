/* An order of triangles in which any run of them lies close together. */
#pragma once

#include "geometry/mesh.h"

/* Lists the triangles in that order. It follows from how they are joined, not from coordinates. */
cq_status cq_mesh_local_order(cq_pool *pool, const cq_mesh *mesh, const size_t **order,
                              cq_error *error);
