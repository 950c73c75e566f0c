/* The field D mu - S sigma of regions.h: the scattered one in the outer fluid, and the total one in
 * a fluid body. */
#pragma once

#include "bem/wall_nodes.h"
#include "space/potential.h"

/* Keeps its arguments, and grows in the pool. The far field is summed over the nodes, with the
 * outer fluid's kernel. */
cq_status cq_representation_create(cq_pool *pool, const cq_regions *regions,
                                   const cq_wet_side *wet_side, cq_wall_nodes nodes,
                                   const cq_basis *basis, cq_kernel *kernel,
                                   cq_potential **potential, cq_error *error);
