/* The method of fundamental solutions for any wall: with B the wall's condition,
 *
 *     the sum over j of Phi_j B K(s, |x_i - y_j|) = -B U_inc(s, x_i)
 *
 * at M points x_i, in the sense of least squares. On a soft wall that is (4.5) of the paper. On a
 * fluid body B is u and du/dn in turn, and the traces of the field within join the left-hand side.
 */
#pragma once

#include "equations/equation.h"
#include "mfs/layout.h"

/* All rows weigh alike at the typical frequency. */
cq_status cq_collocation_equation_create(cq_pool *pool, const cq_mfs_layout *layout,
                                         double typical_frequency, cq_kernel *kernel,
                                         const cq_equation **equation, cq_error *error);
