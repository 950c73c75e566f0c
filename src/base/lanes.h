/* Loops that the compiler vectorises, once for each instruction set. */
#pragma once

#include "base/numeric.h"

/* Marks a function with such loops. Without contraction all its versions agree exactly. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define CQ_VECTORISED __attribute__((flatten, target_clones("avx512f", "avx2", "default")))
#else
#define CQ_VECTORISED
#endif

enum { CQ_VECTOR_LANES = 8 };

/* A loop over one vector's lanes, which do not depend on each other. GCC would unroll so short a
 * loop before it tried to vectorise it. */
#ifdef __clang__
#define CQ_EACH_OF(lane, count) for (size_t lane = 0; (lane) < (count); (lane)++)
#else
#define CQ_EACH_OF(lane, count)                                                                    \
    _Pragma("GCC ivdep") _Pragma("GCC unroll 1") for (size_t lane = 0; (lane) < (count); (lane)++)
#endif
#define CQ_EACH_LANE(lane) CQ_EACH_OF(lane, CQ_VECTOR_LANES)

static inline double cq_sum_lanes(const double lanes[CQ_VECTOR_LANES]) {
    _Static_assert(CQ_VECTOR_LANES == 8, "the sum is written out");
    return ((lanes[0] + lanes[4]) + (lanes[2] + lanes[6])) +
           ((lanes[1] + lanes[5]) + (lanes[3] + lanes[7]));
}
