/* Makes triangles that touch along their edges share the ends of those edges. */
#pragma once

#include "geometry/mesh.h"

/* Welds vertices within `slack` of each other, and splits each edge at the vertices that hang on
 * it. Triangles keep their marks and winding, and slivers no wider than the slack vanish.
 * `origins` gets the triangle of `mesh` that each new one is part of. */
cq_status cq_mesh_conform(cq_pool *pool, const cq_mesh *mesh, double slack, cq_mesh *conforming,
                          const size_t **origins, cq_error *error);

/* By vertex, how far it may be moved: the slack, or less beside short edges. */
cq_status cq_mesh_leeways(cq_pool *pool, const cq_mesh *mesh, double slack, double **leeways,
                          cq_error *error);
