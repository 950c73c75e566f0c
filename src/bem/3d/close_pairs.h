/* Triangles that touch or are close. Each of their integrals is the Laplace transform of a
 * distribution of distances. That is projected on polynomials once, kept, and transformed exactly
 * at each frequency. */
#pragma once

#include "bem/3d/moments.h"

typedef struct cq_close_pairs cq_close_pairs;

/* It keeps `pool`, and grows in it. */
cq_status cq_close_pairs_create(cq_pool *pool, size_t count, const cq_triangle *panels,
                                cq_close_pairs **pairs, cq_error *error);

/* As [kind][a][b]. Without `slopes` those are left alone. */
cq_status cq_close_pairs_integrate(cq_close_pairs *pairs, cq_kernel *kernel, size_t test,
                                   size_t source, bool slopes,
                                   cq_complex entries[CQ_KERNEL_KINDS][3][3], double *shift,
                                   cq_error *error);

/* What is kept for a pair and its swap together. */
double cq_close_pair_bytes(bool slopes);
