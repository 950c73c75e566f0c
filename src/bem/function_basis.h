/* The walls' functions, as the rest of the program sees a basis. */
#pragma once

#include "bem/functions.h"
#include "space/basis.h"

/* Its `means` are the values at the functions' anchors. */
cq_status cq_function_basis_create(cq_pool *pool, const cq_functions *functions, cq_foci foci,
                                   const cq_basis **basis, cq_error *error);
