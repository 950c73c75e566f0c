/* The field of point sources, the sum of Phi_j K(s, |x - y_j|): (4.4) of the paper. It includes
 * their images in the ground. Within a fluid body it is the total field, from that body's sources.
 */
#pragma once

#include "mfs/sources.h"
#include "space/potential.h"

cq_status cq_source_potential_create(cq_pool *pool, const cq_sources *sources,
                                     cq_potential **potential, cq_error *error);
