/* The geometry of an ellipsoid: nearest points, normals, contact and panels. */
#pragma once

#include "geometry/shape.h"

enum { CQ_ICOSAHEDRON_FACES = 20 };

/* Semi-axes this near in ratio are equal, so that rounding does not choose among them. */
#define CQ_SAME_AXIS 1e-9

/* The image of the unit sphere under u -> center + u.x axes[0] + u.y axes[1] + u.z axes[2]. */
typedef struct cq_ellipsoid {
    cq_shape shape;
    cq_vec center;
    cq_vec axes[3]; /* orthogonal */
} cq_ellipsoid;

cq_vec cq_ellipsoid_point(const cq_ellipsoid *ellipsoid, cq_vec unit);

/* The inverse of that map, for a difference of points. */
cq_vec cq_ellipsoid_preimage(const cq_ellipsoid *ellipsoid, cq_vec offset);

/* Outward, and as long as the map from the unit sphere magnifies areas. */
cq_vec cq_ellipsoid_normal(const cq_vec axes[3], cq_vec unit);

/* The point of the unit sphere whose image is nearest to center + offset, or farthest from it. */
cq_vec cq_ellipsoid_extreme(const cq_vec axes[3], cq_vec offset, bool farthest);

/* Of the semi-axes. */
double cq_ellipsoid_shortest(const cq_vec axes[3]);
double cq_ellipsoid_longest(const cq_vec axes[3]);

bool cq_ellipsoids_meet(const cq_ellipsoid *own, const cq_ellipsoid *other, double slack,
                        cq_vec *where);

/* Operations of shape.h. */
double cq_ellipsoid_signed_distance(const cq_shape *shape, cq_vec point);
bool cq_ellipsoid_meets_triangle(const cq_shape *shape, const cq_triangle *triangle, double slack,
                                 cq_vec *where);
cq_status cq_ellipsoid_triangulate(cq_pool *pool, const cq_shape *shape, size_t count,
                                   const struct cq_grading *grading, cq_mesh *mesh,
                                   cq_error *error);
