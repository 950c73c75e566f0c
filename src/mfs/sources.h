/* The basis of the method of fundamental solutions: point sources y_j out of the fluid, as in
 * (4.4) of the paper. */
#pragma once

#include "mfs/layout.h"
#include "space/basis.h"

/* A radius (R) that puts a source on the wrong side of a boundary is bad input. */
cq_status cq_sources_create(cq_pool *pool, const cq_mfs_layout *layout, const cq_basis **basis,
                            cq_error *error);
