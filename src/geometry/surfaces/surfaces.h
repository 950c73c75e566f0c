/* The 3D shapes. A mesh settles `meets` with any kind, through the other's `meets_triangle`. An
 * ellipsoid knows ellipsoids, and passes any other kind the question. */
#pragma once

#include "geometry/grading.h"

/* Its sources lie on the confocal ellipsoid whose shortest axis is R times its own. */
cq_status cq_ellipsoid_create(cq_pool *pool, cq_vec center, cq_vec semi_axes,
                              const cq_placement *placement, const cq_shape **shape,
                              cq_error *error);

/* From a mesh of triangles, closed or open, however they are wound. It orients them. */
cq_status cq_triangle_mesh_create(cq_pool *pool, const cq_mesh *mesh, const cq_placement *placement,
                                  const cq_shape **shape, cq_error *error);

/* Stands in for `original` when panels are made, with triangles that are placed and marked already.
 * It keeps the mesh's arrays, and can only be triangulated. */
cq_status cq_triangle_mesh_replace(cq_pool *pool, const cq_shape *original, const cq_mesh *mesh,
                                   const cq_shape **shape, cq_error *error);

/* For a shape that was made so: whether it crosses itself beyond rounding, and a place where. */
bool cq_triangle_mesh_crosses_itself(const cq_shape *shape, cq_vec *where);

/* Cuts a surface into `count` triangles or a few more, or into its fewest. Each has its marks. */
static inline cq_status cq_surface_triangulate(cq_pool *pool, const cq_shape *shape, size_t count,
                                               cq_mesh *mesh, cq_error *error) {
    return shape->operations->triangulate(pool, shape, cq_max(count, shape->least_panels),
                                          &(cq_grading){0}, mesh, error);
}

/* Likewise, and no triangle is larger than the grading allows. It takes up to half of the `count`
 * triangles, as far as the surface's fewest leave them; what else it needs is added. */
cq_status cq_surface_triangulate_graded(cq_pool *pool, const cq_shape *shape, size_t count,
                                        const cq_grading *grading, cq_mesh *mesh, cq_error *error);

/* How many triangles the grading adds to `count` ungraded ones. */
cq_status cq_surface_count_graded(const cq_shape *shape, size_t count, const cq_grading *grading,
                                  size_t *added, cq_error *error);

/* Refuses a surface that doubles cannot hold, for its size or its distance from the origin. */
cq_status cq_surface_check_size(const cq_shape *shape, cq_error *error);

/* Whether their bounds lie within `*slack`, which is set to the gap that counts as a touch. */
bool cq_surfaces_may_meet(const cq_shape *a, const cq_shape *b, double *slack);
