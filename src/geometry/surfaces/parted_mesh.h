/* A surface from a file, in parts. */
#pragma once

#include "geometry/parts.h"

/* The file's own triangles get the tags, so refinement moves no border. */
cq_status cq_triangle_mesh_part(cq_pool *pool, const cq_shape *shape, cq_tagged_boxes boxes,
                                const cq_parted **parted, cq_error *error);
