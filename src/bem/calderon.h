/* The Calderon operator on the walls' functions. The means over both faces of Green's formula and
 * of its normal derivative are tested with each function's own traces, mu' and sigma':
 *
 *     <W mu + K' sigma + (q_front - q_back) / 2, mu'> + <V sigma - K mu + mean u, sigma'>
 *         = <du_inc/dn, mu'> + <u_inc, sigma'>,
 *
 * and summed over the fluids, each divided by its density. On a hard wall that is the hypersingular
 * equation, on an impedance one Burton and Miller's, and on a fluid body Costabel and Stephan's. It
 * is coercive for Re s > 0 whenever the walls are passive.
 *
 * Rows are scaled to a diagonal of about 1. That of a prescribed function is a row of the identity.
 */
#pragma once

#include "bem/regions.h"
#include "space/operator.h"

/* Keeps the regions and the supports. `row_scales` gets one for each function. */
cq_status cq_calderon_create(cq_pool *pool, const cq_regions *regions, const cq_box *supports,
                             cq_operator **matrix, const double **row_scales, cq_error *error);
