/* A batch of triangles against one distant triangle or point, at one kernel value a pair.
 *
 * The distance is taken as linear on each triangle, where the wave then has a mean in closed form.
 * Its mean, its variance and an exponential tail for the wavefront's curvature are set so that the
 * error is of fourth order in size over distance.
 */
#pragma once

#include "bem/3d/lanes.h"
#include "geometry/triangle.h"
#include "kernel/kernel.h"

/* A triangle, or a point if its radius is 0. */
typedef struct cq_facet {
    cq_triangle triangle;
    cq_vec center;
    cq_vec spokes[3]; /* from the centre to the corners */
    double radius, area;
} cq_facet;

cq_facet cq_facet_of(const cq_triangle *triangle);

/* The least distance of a triangle from a point, or from a triangle in the same array. */
double cq_facet_distance(const cq_facet *facet, const cq_facet *target);

/* The last facet repeats to the end of the arrays. */
typedef struct cq_facet_batch {
    cq_facet_lanes center[3], spokes[3][3], spoke_squares[3], radius;
    const cq_facet *facets[CQ_BATCH_FACETS];
    size_t count;
    double largest_radius;
} cq_facet_batch;

/* The facets at `indices`, or with null the first `count`. */
void cq_facet_batch_load(cq_facet_batch *batch, const cq_facet *facets, const size_t *indices,
                         size_t count);

/* Index 0 is the batch's side of a pair, and 1 the target's. */
typedef struct cq_far_pairs {
    cq_facet_lanes clearance;       /* negative for a near pair, whose other numbers mean nothing */
    cq_facet_lanes paths[2][3];     /* what each corner adds to the distance between the centres */
    cq_facet_lanes depth;           /* the most that both sides take off it */
    cq_facet_lanes gap;             /* what is then left: a lower bound of the distance */
    cq_facet_lanes mean;            /* the harmonic mean of the distance */
    cq_facet_lanes stretch;         /* of the paths, to match its variance */
    cq_facet_lanes tail;            /* the mean of what the offsets across the line of sight add */
    cq_facet_lanes shifts;          /* from the true distance */
    cq_facet_lanes real, imaginary; /* the mean of the kernel over both */
} cq_far_pairs;

/* Three steps, in this order. A caller that knows the shifts may set them itself. Swapping the two
 * triangles of a pair, which must be in one array, changes nothing. */
void cq_far_measure(const cq_facet_batch *batch, const cq_facet *target, cq_far_pairs *pairs);
void cq_far_shift(const cq_kernel *kernel, const cq_facet_batch *batch, const cq_facet *target,
                  cq_far_pairs *pairs);
void cq_far_evaluate(cq_kernel *kernel, const cq_facet_batch *batch, const cq_facet *target,
                     cq_far_pairs *pairs);
