/* The few BLAS routines in use. */
#pragma once

#include <assert.h>
#include <limits.h>

#include "base/numeric.h"

/* Libraries count in int. Limits on the input keep every count within it. */
static inline int cq_narrow(size_t count) {
    assert(count <= INT_MAX);
    return (int)count;
}

/* The sum of a[i] b[i]. */
cq_complex cq_blas_dot(size_t count, const cq_complex *a, const cq_complex *b);

/* sum += factor a. */
void cq_blas_add(size_t count, cq_complex factor, const cq_complex *a, cq_complex *sum);

/* sums[i][j] += the product of row i of `first` and row j of `second`. Both have their rows
 * `stride` apart. */
void cq_blas_add_products(size_t length, size_t stride, size_t first_count, const double *first,
                          size_t second_count, const double *second, double *sums);

/* result -= matrix vector, for a matrix stored by columns. */
void cq_blas_subtract_product(size_t rows, size_t columns, const double *matrix,
                              const double *vector, double *result);
