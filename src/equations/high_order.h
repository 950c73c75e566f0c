/* The direct equation on the panels of `sizes.high_order`, for any 2D walls. */
#pragma once

#include "equations/equation.h"

cq_status cq_high_order_equation_create(cq_pool *pool, const cq_problem *problem,
                                        double typical_frequency, cq_space_sizes sizes,
                                        cq_kernel *kernel, const cq_equation **equation,
                                        cq_error *error);
