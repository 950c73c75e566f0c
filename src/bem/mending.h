/* A field that is continuous on the panels leaks through any crack between them. So panels are made
 * from shapes that conform, to themselves and to the ground, wherever they touch within rounding.
 */
#pragma once

#include "problem/scene.h"

/* A copy of the scene with such shapes, which serve for nothing else. Meshes lose their triangles
 * that no fluid touches. A wall that is not all soft is bad input if it cannot be mended. */
cq_status cq_scene_mend(cq_pool *pool, const cq_scene *scene, cq_scene *mended, cq_error *error);

/* Moves the vertices of an obstacle's mesh that are within rounding of the ground onto it. */
cq_status cq_mesh_settle(const cq_scene *scene, const cq_obstacle *obstacle, cq_mesh *mesh,
                         cq_error *error);

/* Whether the outer fluid touches a face of an element, given the highest of its points. */
bool cq_touches_fluid(const cq_scene *scene, const cq_obstacle *obstacle, cq_marks marks,
                      double height);

/* Refuses a crack that mending has left, unless the wall is all soft. */
cq_status cq_refuse_leak(const cq_obstacle *obstacle, cq_vec where, cq_error *error);
