/* For loops over a batch of triangles, with an array for each coordinate. */
#pragma once

#include "base/lanes.h"

enum { CQ_BATCH_FACETS = 64 };

/* Marks a short loop within one over lanes, which vectorises only once that is unrolled. With a
 * sanitizer nothing vectorises, and the long code would take minutes to compile. */
#ifdef __SANITIZE_ADDRESS__
#define CQ_UNROLLED
#else
#define CQ_UNROLLED _Pragma("GCC unroll 16")
#endif

typedef double cq_facet_lanes[CQ_BATCH_FACETS];

static inline void cq_set_lane(cq_facet_lanes coordinates[3], size_t lane, cq_vec value) {
    coordinates[0][lane] = value.x;
    coordinates[1][lane] = value.y;
    coordinates[2][lane] = value.z;
}

static inline cq_vec cq_get_lane(const cq_facet_lanes coordinates[3], size_t lane) {
    return (cq_vec){coordinates[0][lane], coordinates[1][lane], coordinates[2][lane]};
}

static inline cq_vec cq_choose(bool first, cq_vec a, cq_vec b) {
    return (cq_vec){first ? a.x : b.x, first ? a.y : b.y, first ? a.z : b.z};
}

/* The spoke whose path, of the three in `paths`, is least. */
static inline cq_vec cq_leading_spoke(cq_vec paths, cq_vec first, cq_vec second, cq_vec third) {
    return cq_choose(paths.x < cq_lesser(paths.y, paths.z), first,
                     cq_choose(paths.y < paths.z, second, third));
}
