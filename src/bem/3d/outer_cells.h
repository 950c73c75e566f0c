/* Gauss rules on the cells of an outer integral, which are halved until they resolve it. Points are
 * in the test triangle's axes. */
#pragma once

#include "bem/3d/moments.h"

typedef struct cq_outer {
    cq_view *view;
    const cq_frame *test, *source;
    bool slopes;
    cq_pair_moments *sum; /* has its range set, and is added to */
} cq_outer;

/* A trapezoid with two sides along y, or a segment. */
typedef struct cq_trapezoid {
    cq_vec corners[2][2]; /* [along][across] */
    double measures[2];   /* per unit of both parameters, at either end */
} cq_trapezoid;

void cq_outer_add_cell(const cq_outer *outer, const cq_trapezoid *cell);
void cq_outer_add_point(const cq_outer *outer, cq_vec at, double weight);

static inline cq_vec cq_point_between(cq_vec from, cq_vec to, double share) {
    return cq_add(from, cq_scale(share, cq_subtract(to, from)));
}

/* The same point in the source's axes. */
static inline cq_vec cq_outer_in_source(const cq_outer *outer, cq_vec at) {
    return cq_frame_point(outer->source,
                          cq_add(outer->test->origin, cq_frame_in_space(outer->test, at)));
}
