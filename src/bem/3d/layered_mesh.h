/* Shares an obstacle's triangles between layers along its sharp edges and the rest. */
#pragma once

#include "geometry/grading.h"
#include "problem/scene.h"

/* As cq_surface_triangulate_graded. If the grading's foci include the sharp edges, their layers
 * take part of what `count` has beyond the surface's fewest triangles. */
cq_status cq_layered_mesh_create(cq_pool *pool, const cq_scene *scene, const cq_obstacle *obstacle,
                                 size_t count, const cq_grading *grading, cq_mesh *mesh,
                                 cq_error *error);
