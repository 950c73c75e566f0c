/* Solves with a compressed matrix, one frequency after another. Each solve starts from the best
 * combination of the last solutions, and keeps the preconditioner while that serves. An iteration
 * that stalls takes larger blocks for it, as far as memory allows. All calls are collective. */
#pragma once

#include "linear/compressed_matrix.h"

typedef struct cq_iteration cq_iteration;

/* Keeps the matrix and `pool`. It takes up to `spare_bytes` more when it is hard pressed. */
cq_status cq_iteration_create(cq_pool *pool, const cq_compressed_matrix *matrix, double spare_bytes,
                              cq_iteration **iteration, cq_error *error);

/* Adds to `solution` until the norm of its `residual`, which is given, would be at most `goal`. It
 * fails if that cannot be done. */
cq_status cq_iterate(cq_iteration *iteration, const double *residual, double goal, double *solution,
                     cq_error *error);

/* Keeps a solution, which is not zero, for the next solves. */
void cq_iteration_remember(cq_iteration *iteration, const double *solution);

/* Not collective. What it holds when solves take so many steps. */
double cq_iteration_bytes(size_t places, double steps, size_t members);
