/* The method of fundamental solutions for any wall: with B the wall's condition,
 *
 *     the sum over j of Phi_j B K(s, |x_i - y_j|) = -B U_inc(s, x_i)
 *
 * at M points x_i, in the sense of least squares. On a soft wall that is (4.5) of the paper.
 */
#pragma once

#include "equations/equation.h"
#include "mfs/layout.h"

/* Conditions on derivatives are multiplied by `length_scale`, so that all rows weigh alike. */
cq_status cq_collocation_equation_create(cq_pool *pool, const cq_mfs_layout *layout,
                                         double length_scale, cq_kernel *kernel,
                                         const cq_equation **equation, cq_error *error);
