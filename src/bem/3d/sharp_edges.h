/* Where the fluid fills an angle a round an edge, the density of a smooth field grows like the
 * distance to the power -(1 - pi / a). */
#pragma once

#include "problem/scene.h"

/* That singularity, 1 - pi / a, for each triangle of the obstacle's mesh: the largest of the edges
 * that it touches, and at least 0. */
cq_status cq_singularities_find(const cq_obstacle *obstacle, const cq_mesh *mesh,
                                double *singularities, cq_error *error);
