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

/* As space/operator.h has them. */
cq_status cq_function_kinds(cq_pool *pool, const cq_regions *regions, const size_t **kinds,
                            const bool **symmetric, cq_error *error);
