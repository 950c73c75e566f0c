/* Where the fluid fills an angle a round an edge, the density of a smooth field grows like the
 * distance to the power -(1 - pi / a); see edge_power.h for unlike walls and fluid bodies. */
#pragma once

#include "geometry/surfaces/layers.h"
#include "problem/scene.h"

/* The edges of the obstacle's mesh whose singularity, 1 - pi / a, is above `least`. The facets of
 * an ellipsoid make none. Walls count as soft or as hard, whatever the frequency. */
cq_status cq_sharp_edges_find(cq_pool *pool, const cq_scene *scene, const cq_obstacle *obstacle,
                              const cq_mesh *mesh, double least, cq_sharp_edges *sharp,
                              cq_error *error);

/* For each triangle of that mesh, the largest singularity of the edges that it touches, or 0. */
cq_status cq_singularities_find(const cq_scene *scene, const cq_obstacle *obstacle,
                                const cq_mesh *mesh, double *singularities, cq_error *error);
