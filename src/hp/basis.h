/* What the flow and the pictures know of the functions on high-order panels. */
#pragma once

#include "hp/space.h"
#include "space/basis.h"

/* For a density that holds so many solutions, one after another. */
cq_status cq_hp_basis_create(cq_pool *pool, const cq_hp_space *space, size_t solutions,
                             const cq_basis **basis, cq_error *error);

/* At the middle of each drawn piece: the single layer's density on a soft wall, or else the field.
 */
void cq_hp_show(const cq_hp_space *space, cq_complex s, const cq_complex *density,
                cq_complex *values);
