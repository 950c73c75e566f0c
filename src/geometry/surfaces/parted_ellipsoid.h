/* An ellipsoid in parts. */
#pragma once

#include "geometry/parts.h"

/* Its triangles are cut along the boxes. The parts have the areas of the curved surface. */
cq_status cq_ellipsoid_part(cq_pool *pool, const cq_shape *shape, cq_tagged_boxes boxes,
                            const cq_parted **parted, cq_error *error);
