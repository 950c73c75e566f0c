/* Makes the triangles of an ellipsoid follow the borders of zones. */
#pragma once

#include "geometry/grading.h"
#include "geometry/surfaces/zone.h"

/* A grading along a zone's border on one of its caps. However small the zone is, it then has about
 * as many edges as the equator of `count` even triangles. */
cq_status cq_zone_grading(cq_pool *pool, const cq_ellipsoid *ellipsoid, const cq_zone *zone,
                          size_t cap, size_t count, cq_grading *grading, cq_error *error);

/* Of a mesh on the unit sphere: moves the vertices beside each border onto it, splits the edges
 * that still cross it, and tags the triangles. The mesh moves to `pool`. */
cq_status cq_zone_mesh_cut(cq_pool *pool, cq_zones zones, cq_mesh *mesh, cq_error *error);
