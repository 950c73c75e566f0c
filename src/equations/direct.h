/* Galerkin's method for any walls, a ground and fluid bodies: the direct equations of
 * bem/calderon.h, whose unknowns are the total field and its flux on the walls. */
#pragma once

#include "equations/equation.h"

/* The panels are graded towards those sources that are near a wall. */
cq_status cq_direct_equation_create(cq_pool *pool, const cq_problem *problem,
                                    double typical_frequency, cq_space_sizes sizes,
                                    cq_kernel *kernel, const cq_equation **equation,
                                    cq_error *error);
