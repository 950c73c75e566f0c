/* Up to a distance R the kernel is A(x) + B(x) log x, with x = r / R, and so is r times its slope.
 * A and B are even and entire, so Chebyshev series in x^2 give them at any frequency. */
#pragma once

#include "base/numeric.h"

enum { CQ_MOST_SERIES_TERMS = 56 };

/* For wavenumbers up to this phase |k| R; it may exceed the most. */
size_t cq_series_term_count(double phase, double digits);

/* B grows as the kernel decays, and the sum loses as many digits. */
bool cq_series_keeps_digits(cq_complex argument, double digits);

/* The functions are T_m(2 x^2 - 1), each followed by itself times log x. */
typedef struct cq_series_coefficients {
    cq_complex of_value[2 * CQ_MOST_SERIES_TERMS], of_slope[2 * CQ_MOST_SERIES_TERMS];
} cq_series_coefficients;

/* `argument` is k R. */
void cq_find_series_coefficients(cq_complex argument, size_t term_count,
                                 cq_series_coefficients *coefficients);

/* At these distances, as [function][node] with rows `stride` apart. */
void cq_series_functions(size_t term_count, double extent, size_t count, const double *distances,
                         size_t stride, double *rows);
