/* Cuts the surfaces of a scene into flat triangles. */
#pragma once

#include "bem/3d/rules.h"
#include "problem/scene.h"

/* One mesh an obstacle: about `panels` triangles in all, or the fewest that the shapes allow,
 * graded towards near foci. No triangle crosses the border of a patch. */
cq_status cq_panels3d_create(cq_pool *pool, const cq_scene *scene, cq_foci foci, size_t panels,
                             cq_mesh **meshes, cq_error *error);

/* How many more than `panels` it takes to grade towards the foci and leave the rest as large. */
cq_status cq_panels3d_for_foci(const cq_scene *scene, cq_foci foci, size_t panels, size_t *count,
                               cq_error *error);

/* The point of a rule's node on a triangle, moved if a focus is too near to it. */
cq_vec cq_node_clear_of(cq_foci foci, const cq_triangle *triangle, const cq_triangle_rule *rule,
                        size_t index);

/* The mean distance of flat panels from the true walls, as a basis's `wall_offset`. */
double cq_panels3d_offset(const cq_scene *scene, cq_foci foci, size_t count,
                          const cq_triangle *triangles);
