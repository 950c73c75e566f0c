/* Sorts the functions by the traces that they have and the fluids that they radiate into. */
#pragma once

#include "bem/regions.h"

/* A kind is some of these, plus CQ_IN_BODY times the index of its fluid body's region, if any. */
enum {
    CQ_HAS_JUMP = 1,
    CQ_HAS_FLUX = 2,
    CQ_ON_IMPEDANCE = 4, /* so its flux depends on the frequency */
    CQ_PRESCRIBED = 8,
    CQ_IN_BODY = 16
};

/* A function's kind is the union of those of its parts, in each region. */
size_t cq_kind_of_part(const cq_regions *regions, size_t region, const cq_function_part *part,
                       bool prescribed);

static inline bool cq_kind_is_symmetric(size_t kind) {
    return kind % CQ_IN_BODY == CQ_HAS_JUMP || kind % CQ_IN_BODY == CQ_HAS_FLUX;
}

/* As space/operator.h has them. */
cq_status cq_function_kinds(cq_pool *pool, const cq_regions *regions, const size_t **kinds,
                            const bool **symmetric, cq_error *error);
