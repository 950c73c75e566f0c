/* How the triangles of a mesh hang together, whichever way each is oriented. */
#pragma once

#include "geometry/mesh.h"
#include "geometry/triangle.h"

/* A half-edge is an edge as one triangle has it. It is named by the place of the opposite corner in
 * `elements`, so half / 3 is the triangle. */
typedef struct cq_edge {
    size_t ends[2]; /* ascending */
    size_t half_count;
    const size_t *halves;
} cq_edge;

/* Sorted by their ends. */
typedef struct cq_edges {
    size_t count;
    cq_edge *items;
} cq_edges;

cq_status cq_edges_find(cq_pool *pool, const cq_mesh *mesh, cq_edges *edges, cq_error *error);
bool cq_edges_hold(const cq_edges *edges, size_t first_end, size_t second_end);
double cq_edge_length(const cq_mesh *mesh, const cq_edge *edge);

cq_triangle cq_mesh_triangle(const cq_mesh *mesh, size_t element);

/* The oriented normal, twice as long as the triangle's area. */
cq_vec cq_mesh_normal(const cq_mesh *mesh, size_t element);

/* How far apart two copies of a point may be in a file that keeps six digits. */
double cq_mesh_resolution(const cq_mesh *mesh);

/* With room for `spare` more vertices and elements. The copy has marks even if `mesh` has none. */
cq_status cq_mesh_copy(cq_pool *pool, const cq_mesh *mesh, size_t spare, cq_mesh *copy,
                       cq_error *error);

/* A copy of the chosen triangles, on the same vertices. `places`, unless null, gets their indices.
 */
cq_status cq_mesh_select(cq_pool *pool, const cq_mesh *mesh, const bool *chosen, cq_mesh *some,
                         size_t *places, cq_error *error);
