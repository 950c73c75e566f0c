/* A size function: panels that shrink in proportion to their distance from some foci, down to a
 * finest size. It serves curves as well as surfaces. */
#pragma once

#include "geometry/shape.h"

typedef struct cq_grading {
    cq_foci foci;
    double slope; /* a panel's size over its distance from the nearest focus */
    double core;  /* nearer than about this, panels shrink no further */
} cq_grading;

/* The size for a panel this far from the nearest focus. */
static inline double cq_graded_size(const cq_grading *grading, double distance) {
    return grading->slope * hypot(distance, grading->core);
}

/* The largest diameter that the triangle may have; infinite without foci. */
static inline double cq_graded_diameter(const cq_grading *grading, const cq_triangle *triangle) {
    double nearest = INFINITY;
    for (size_t i = 0; i < grading->foci.count; i++) {
        const cq_vec focus = grading->foci.points[i];
        nearest = fmin(nearest, cq_distance(focus, cq_triangle_nearest(triangle, focus)));
    }
    return grading->foci.count > 0 ? cq_graded_size(grading, nearest) : INFINITY;
}
