/* Triangles on an ellipsoid. They are laid out on the unit sphere, of which it is the image. */
#pragma once

#include "geometry/grading.h"
#include "geometry/surfaces/zone.h"

/* Orders the axes for rings: about the shortest of a disc, and otherwise about the longest. */
cq_ellipsoid cq_ellipsoid_arranged(cq_ellipsoid ellipsoid);

/* As cq_ellipsoid_triangulate. No triangle crosses the border of a zone, and those in one have its
 * tags. */
cq_status cq_ellipsoid_mesh(cq_pool *pool, const cq_ellipsoid *arranged, cq_zones zones,
                            size_t count, const cq_grading *grading, cq_mesh *mesh,
                            cq_error *error);
