/* Thin layers of triangles along sharp edges. A field varies fast across such an edge and slowly
 * along it, so only the *spokes* are cut: the other edges that end on it. The surface keeps its
 * shape, orientation and tags, and stays conforming. Rounding decides no tie. */
#pragma once

#include "geometry/mesh.h"

typedef struct cq_sharp_edge {
    size_t ends[2];
    double singularity; /* the flux grows as the distance to minus this power */
} cq_sharp_edge;

typedef struct cq_sharp_edges {
    size_t count;
    cq_sharp_edge *items;
} cq_sharp_edges;

/* With so many, the error is mostly that of the triangles beyond them. */
enum { CQ_MOST_LAYERS = 3 };

/* A copy of the mesh with up to `layers` more rows of triangles on either side of each sharp edge.
 * It has fewer where the triangles are thin already. */
cq_status cq_layers_cut(cq_pool *pool, const cq_mesh *mesh, cq_sharp_edges sharp, size_t layers,
                        cq_mesh *layered, cq_error *error);
