/* Local changes that keep a mesh of triangles conforming and oriented, and hand its tags on.
 * Rounding decides no tie, so that the outcome is the same in any units. */
#pragma once

#include "geometry/grading.h"
#include "geometry/mesh_edges.h"

/* Whether just two triangles meet there, in one plane and with no border to keep between them. */
bool cq_remesh_is_flat(const cq_mesh *mesh, const cq_edge *edge);

/* A triangle changes once a round, since the list of edges describes it no longer. `changed` has an
 * entry for each triangle that the round began with. */
bool cq_remesh_is_free(const cq_edge *edge, const bool *changed);

/* Gives a free edge a new vertex, and cuts each of its triangles in two. There must be room. */
void cq_remesh_split(cq_mesh *mesh, const cq_edge *edge, cq_vec point, bool *changed);
void cq_remesh_halve(cq_mesh *mesh, const cq_edge *edge, bool *changed);

/* Halves the longest edges until there are `count` triangles, on the same surface. The mesh must
 * have room for twice `count` more vertices and triangles. */
cq_status cq_remesh_refine(cq_mesh *mesh, size_t count, cq_error *error);

/* Takes a point that is near a curved surface onto it. */
typedef struct cq_projection {
    cq_vec (*apply)(const void *surface, cq_vec point);
    const void *surface;
} cq_projection;

/* Halves edges until no triangle is larger than the grading allows; if none is, nothing changes.
 * The mesh moves to `pool` as it grows. New vertices are projected, unless `projection` is null. */
cq_status cq_remesh_grade(cq_pool *pool, cq_mesh *mesh, const cq_grading *grading,
                          const cq_projection *projection, cq_error *error);

/* Flips edges towards a Delaunay mesh, where the two triangles bend by less than `bend` radians. */
cq_status cq_remesh_flip(cq_mesh *mesh, double bend, cq_error *error);
