#include "base/blas.h"

void zgemv_(const char *transpose, const int *rows, const int *columns, const cq_complex *alpha,
            const cq_complex *matrix, const int *stride, const cq_complex *x, const int *x_step,
            const cq_complex *beta, cq_complex *y, const int *y_step, size_t transpose_length);
void dgemv_(const char *transpose, const int *rows, const int *columns, const double *alpha,
            const double *matrix, const int *stride, const double *x, const int *x_step,
            const double *beta, double *y, const int *y_step, size_t transpose_length);
void dgemm_(const char *transpose_a, const char *transpose_b, const int *rows, const int *columns,
            const int *length, const double *alpha, const double *a, const int *a_stride,
            const double *b, const int *b_stride, const double *beta, double *c,
            const int *c_stride, size_t a_length, size_t b_length);
void zaxpy_(const int *count, const cq_complex *alpha, const cq_complex *x, const int *x_step,
            cq_complex *y, const int *y_step);

static const int one = 1;

/* Not zdotu: libraries disagree on how a complex value is returned. */
cq_complex cq_blas_dot(size_t count, const cq_complex *a, const cq_complex *b) {
    const int rows = cq_narrow(count);
    const cq_complex unit = 1;
    cq_complex sum = 0;
    if (rows > 0) {
        zgemv_("T", &rows, &one, &unit, a, &rows, b, &one, &unit, &sum, &one, 1);
    }
    return sum;
}

void cq_blas_add(size_t count, cq_complex factor, const cq_complex *a, cq_complex *sum) {
    const int length = cq_narrow(count);
    zaxpy_(&length, &factor, a, &one, sum, &one);
}

void cq_blas_add_products(size_t length, size_t stride, size_t first_count, const double *first,
                          size_t second_count, const double *second, double *sums) {
    const int sizes[4] = {cq_narrow(second_count), cq_narrow(first_count), cq_narrow(length),
                          cq_narrow(stride)};
    const double plus = 1;
    dgemm_("T", "N", &sizes[0], &sizes[1], &sizes[2], &plus, second, &sizes[3], first, &sizes[3],
           &plus, sums, &sizes[0], 1, 1);
}

void cq_blas_subtract_product(size_t rows, size_t columns, const double *matrix,
                              const double *vector, double *result) {
    const int row_count = cq_narrow(rows);
    const int column_count = cq_narrow(columns);
    const double plus = 1;
    const double minus = -1;
    if (row_count > 0) {
        dgemv_("N", &row_count, &column_count, &minus, matrix, &row_count, vector, &one, &plus,
               result, &one, 1);
    }
}
