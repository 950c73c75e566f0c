/* Block Jacobi: the inverses of a compressed matrix's blocks on the diagonal, in single precision.
 * The layers are of order 1 and -1, so cutting between blocks costs only a logarithm. With a single
 * block it is a direct solver. All calls are collective. */
#pragma once

#include "linear/compressed_matrix.h"

typedef struct cq_preconditioner cq_preconditioner;

/* Factorises the matrix as it is now, on the largest clusters of up to `most_places`. It serves
 * at neighbouring frequencies too. */
cq_status cq_preconditioner_create(cq_pool *pool, const cq_compressed_matrix *matrix,
                                   size_t most_places, cq_preconditioner **preconditioner,
                                   cq_error *error);

/* The two may be the same. */
void cq_preconditioner_apply(const cq_preconditioner *preconditioner, const double *vector,
                             double *result);

/* Not collective. On the member that holds most. */
double cq_preconditioner_bytes(size_t places, size_t most_places, size_t members);
