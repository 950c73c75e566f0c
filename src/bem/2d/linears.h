/* The integrals of space/integrals.h on curved panels, whose shape functions are linear in the
 * parameter. A curl is a derivative along the panel's direction. */
#pragma once

#include "geometry/curves/piece.h"
#include "kernel/kernel.h"
#include "space/integrals.h"

cq_status cq_linears2d_create(cq_pool *pool, size_t count, const cq_piece *panels,
                              cq_kernel *kernel, cq_integrals **integrals, cq_error *error);
