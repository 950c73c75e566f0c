/* What every curve and surface offers. Shapes are immutable and belong to their pool. */
#pragma once

#include "geometry/mesh.h"
#include "geometry/openings.h"
#include "geometry/triangle.h"

/* Applied in this order, about the origin. A 2D shape turns about z alone. */
typedef struct cq_placement {
    cq_vec scale;   /* per axis; not zero, and negative mirrors */
    cq_vec degrees; /* anticlockwise about x, then y, then z */
    cq_vec translation;
} cq_placement;

#define CQ_UNPLACED ((cq_placement){.scale = {1, 1, 1}})

/* Where a point goes, and where a difference of points goes. */
cq_vec cq_place_point(const cq_placement *placement, cq_vec point);
cq_vec cq_place_vector(const cq_placement *placement, cq_vec vector);

/* The most by which it magnifies a length. */
static inline double cq_placement_stretch(const cq_placement *placement, int dimension) {
    const cq_vec scale = placement->scale;
    return fmax(fmax(fabs(scale.x), fabs(scale.y)), dimension == 3 ? fabs(scale.z) : 0);
}

/* A node of a quadrature rule on a boundary. */
typedef struct cq_boundary_node {
    cq_vec point;
    cq_vec normal;  /* unit; outward on a shape that has sources, and otherwise not oriented */
    double measure; /* its share of the length or area */
} cq_boundary_node;

/* Points off a boundary, or on it, beside which a field varies on the scale of their distance: the
 * point sources. Unknowns are graded towards them. */
typedef struct cq_foci {
    size_t count;
    const cq_vec *points;
    bool sharp_edges; /* triangles are graded towards those of their surface too */
} cq_foci;

typedef struct cq_shape cq_shape;
struct cq_grading;

typedef struct cq_shape_operations {
    /* Negative inside a closed shape; accurate to rounding near the boundary. */
    double (*signed_distance)(const cq_shape *shape, cq_vec point);

    /* Whether two boundaries of the same dimension cross or touch, and a place where they do. */
    bool (*meets)(const cq_shape *shape, const cq_shape *other, cq_vec *where);

    /* Spreads nodes over the boundary; the staggered ones lie between the plain ones. A 2D shape
     * with sources is sampled at t = 2 pi (i + staggered / 2) / count. */
    void (*sample)(const cq_shape *shape, size_t count, bool staggered, cq_boundary_node *nodes);

    /* Sources for the method of fundamental solutions: inside for radius (R) < 1, outside for
     * R > 1. In 2D they are the boundary at the complex parameter t - i log R. Null on a shape
     * with corners or edges. */
    void (*place_sources)(const cq_shape *shape, size_t count, double radius, cq_vec *sources);

    /* With sources: a smooth chart about the boundary's nearest point to `point`. It takes offsets
     * in the tangent plane there to nodes, whose measure is how much it magnifies lengths or areas.
     * A zero offset gives the nearest point itself. */
    void (*chart)(const cq_shape *shape, cq_vec point, size_t count, const cq_vec *offsets,
                  cq_boundary_node *nodes);

    /* Surfaces alone: cuts it into `count` oriented triangles or a few more, for a count of at
     * least `least_panels`, and then splits those that the grading finds too large. */
    cq_status (*triangulate)(cq_pool *pool, const cq_shape *shape, size_t count,
                             const struct cq_grading *grading, cq_mesh *mesh, cq_error *error);

    /* Surfaces alone: whether it comes within `slack` of a triangle, and a place where it does. */
    bool (*meets_triangle)(const cq_shape *shape, const cq_triangle *triangle, double slack,
                           cq_vec *where);
} cq_shape_operations;

/* The first member of each kind of shape. */
struct cq_shape {
    const cq_shape_operations *operations;
    int dimension;
    bool closed;    /* otherwise it is a thin screen, or has one on its outside */
    bool meshed;    /* its panels come from a file */
    double measure; /* length or area */
    cq_box bounds;
    /* With sources: between these radii they lie on the right side and their curve or surface is
     * simple. The inner one may be 0, the outer one infinite. */
    double inner_radius_limit, outer_radius_limit;
    /* The same shape with its nodes and sources crowded where it is curved, if it can do so. */
    const cq_shape *graded;
    size_t least_panels;   /* the fewest triangles that a surface can be cut into */
    bool one_sided;        /* part of it, like a Moebius strip, has no consistent orientation */
    const cq_tags *tags;   /* all that its elements carry */
    cq_openings holes;     /* of a surface; in 2D, the free ends */
    cq_openings junctions; /* of a surface: where the screens on its outside branch off */
    double resolution;     /* how far apart its file or deck may put two copies of a point */
    /* Of an open curve whose cracks are no wider than that: the closed one without them. */
    const cq_shape *sealed;
};

/* A point for a message, rounded to a millionth of the shape's size. */
typedef struct cq_point_text {
    char text[96];
} cq_point_text;
cq_point_text cq_point_describe(const cq_shape *shape, cq_vec point);

cq_box cq_box_around(size_t count, const cq_vec *points);

/* The size of its coordinates, which sets their rounding. */
static inline double cq_box_reach(cq_box box) {
    return fmax(cq_norm(box.low), cq_norm(box.high));
}

/* Shares `total` in proportion to `sizes`, at least `least` each, whatever their order. The shares
 * add up to the larger of `total` and count * least. */
void cq_apportion(size_t total, size_t least, size_t count, const double *sizes, size_t *shares);
