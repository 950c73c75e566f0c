/* Makes the triangles of the unit sphere follow the borders of zones. */
#pragma once

#include "geometry/surfaces/zone.h"

/* Proportional to its area as seen from the centre; the sign changes once it has turned over. */
static inline double cq_volume_under(const cq_triangle *triangle) {
    return cq_dot(triangle->corners[0], cq_triangle_normal(triangle));
}

/* Refines until each border, however short, has about as many edges as the equator of `count` even
 * triangles. Then it moves the vertices beside a border onto it, splits the edges that still cross
 * it, and tags the triangles. A curved border ends up a little beyond its rim, so that a zone keeps
 * its area. The mesh moves to `pool`. */
cq_status cq_zone_mesh_cut(cq_pool *pool, cq_zones zones, size_t count, cq_mesh *mesh,
                           cq_error *error);
