/* Galerkin's method for soft walls: u = S phi with V phi = g, which are (1.2) and (1.4) of the
 * paper, on piecewise constants. Each row is the mean of both sides over one panel. */
#pragma once

#include "equations/equation.h"

/* The panels are graded towards those foci that are near a wall. */
cq_status cq_dirichlet_equation_create(cq_pool *pool, const cq_scene *scene, cq_foci foci,
                                       size_t panels, cq_kernel *kernel,
                                       const cq_equation **equation, cq_error *error);
