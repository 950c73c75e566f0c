/* Green's formula of bem/regions.h, on high-order panels. */
#pragma once

#include "hp/space.h"
#include "space/potential.h"

/* Keeps the pool, the space and the basis. */
cq_status cq_hp_potential_create(cq_pool *pool, const cq_hp_space *space, const cq_basis *basis,
                                 cq_potential **potential, cq_error *error);
