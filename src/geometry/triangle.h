/* Measures of single triangles, and distances between them. */
#pragma once

#include "base/numeric.h"

typedef struct cq_triangle {
    cq_vec corners[3];
} cq_triangle;

/* Normal to the triangle, and twice as long as its area. */
cq_vec cq_triangle_normal(const cq_triangle *triangle);
double cq_triangle_area(const cq_triangle *triangle);
double cq_triangle_diameter(const cq_triangle *triangle);

/* What lies this near touches it: the slack, or less beside a narrow triangle. */
double cq_triangle_slack(const cq_triangle *triangle, double slack);

/* The point with the weights 1 - u - v, u and v on the corners. */
cq_vec cq_triangle_point(const cq_triangle *triangle, double u, double v);
cq_vec cq_triangle_center(const cq_triangle *triangle);

cq_vec cq_segment_nearest(cq_vec from, cq_vec to, cq_vec point);
cq_vec cq_triangle_nearest(const cq_triangle *triangle, cq_vec point);

/* Where the line origin + t direction meets the triangle's plane. Returns the least weight of a
 * corner there, which is negative outside the triangle, and minus infinity for a parallel line. */
double cq_triangle_pierce(const cq_triangle *triangle, cq_vec origin, cq_vec direction, double *t);

/* The least distance, and a point of either triangle at which it is taken. */
double cq_triangle_distance(const cq_triangle *first, const cq_triangle *second, cq_vec *where);
