/* The layers between two close triangles, with the powers t^m of the distance r = start + span t in
 * place of the wave exp(-s r / c) / (4 pi). They do not depend on the frequency. */
#pragma once

#include "bem/3d/view.h"

/* Ten powers leave 1e-6 of a sliver's entries where |s| span / c is 4. */
enum { CQ_POWERS = 10 };

/* The single layer, the double layer and its adjoint. The last two are the slopes. */
enum { CQ_OF_VALUE, CQ_OF_SOURCE_SLOPE, CQ_OF_TEST_SLOPE, CQ_KERNEL_KINDS };

typedef struct cq_distance_range {
    double start, span;
} cq_distance_range;

/* Of one test point, as [kind][b][m]. */
typedef struct cq_point_moments {
    double of[CQ_KERNEL_KINDS][3][CQ_POWERS];
} cq_point_moments;

/* The point and its normal are in the source's axes. Without `slopes` those are left at 0. */
void cq_point_moments_of(cq_view *view, const cq_frame *source, cq_vec point, cq_vec normal,
                         cq_distance_range range, bool slopes, cq_point_moments *moments);

/* Of a test triangle, for each of its corners. */
typedef struct cq_pair_moments {
    cq_distance_range range;
    cq_point_moments corners[3];
} cq_pair_moments;

void cq_pair_moments_of(cq_view *view, const cq_triangle *test, const cq_triangle *source,
                        bool slopes, cq_pair_moments *moments);
