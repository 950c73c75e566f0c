/* The integrals of space/integrals.h on flat triangles, where curl l = n x grad l. */
#pragma once

#include "geometry/triangle.h"
#include "kernel/kernel.h"
#include "space/integrals.h"

cq_status cq_linears3d_create(cq_pool *pool, size_t count, const cq_triangle *panels,
                              cq_kernel *kernel, cq_integrals **integrals, cq_error *error);
