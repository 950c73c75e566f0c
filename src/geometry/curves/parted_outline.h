/* A 2D shape in parts. */
#pragma once

#include "geometry/parts.h"

/* Its shape is an outline whose sides end where the boundary enters or leaves a box. */
cq_status cq_outline_part(cq_pool *pool, const cq_shape *shape, cq_tagged_boxes boxes,
                          const cq_parted **parted, cq_error *error);
