#include "hp/kernel_series.h"

#include <string.h>

#include "base/lanes.h"
#include "kernel/bessel.h"

#define ROUNDING_SHARE 0.25 /* of exp(Re k R) roundings, in the sum */

/* The terms of B are I_m(k R / 2)^2, and so about (k R / 4)^(2 m) / m!^2 at most. */
size_t cq_series_term_count(double phase, double digits) {
    const double accuracy = exp(-digits) / 8;
    size_t count = 1;
    for (double term = phase * phase / 16; term > accuracy && count <= CQ_MOST_SERIES_TERMS;) {
        count++;
        term *= phase * phase / (double)(16 * count * count);
    }
    return count;
}

bool cq_series_keeps_digits(cq_complex argument, double digits) {
    return creal(argument) + log(ROUNDING_SHARE * DBL_EPSILON) < -digits;
}

/* I_0(z) and z I_1(z), by the midpoint rule on their integrals over a quarter turn. */
static void find_growing_parts(cq_complex z, size_t count, const double *cosines,
                               cq_complex parts[2]) {
    parts[0] = parts[1] = 0;
    for (size_t i = 0; i < count; i++) {
        const cq_complex rising = cexp(z * cosines[i]);
        const cq_complex falling =
            conj(rising) / (creal(rising) * creal(rising) + cimag(rising) * cimag(rising));
        parts[0] += (rising + falling) / (double)(2 * count);
        parts[1] += z * cosines[i] * (rising - falling) / (double)(2 * count);
    }
}

static void find_cosines(size_t count, double *cosines) {
    for (size_t i = 0; i < count; i++) {
        cosines[i] = cos(M_PI_2 * ((double)i + 0.5) / (double)count);
    }
}

/* By interpolation, since K_0(z) + I_0(z) log z is entire. */
void cq_find_series_coefficients(cq_complex argument, size_t term_count,
                                 cq_series_coefficients *coefficients) {
    const size_t angle_count = term_count / 2 + 2;
    double nodes[CQ_MOST_SERIES_TERMS];
    double cosines[CQ_MOST_SERIES_TERMS];
    find_cosines(term_count, nodes);
    find_cosines(angle_count, cosines);
    memset(coefficients, 0, sizeof *coefficients);
    for (size_t j = 0; j < term_count; j++) {
        const cq_complex z = argument * nodes[j];
        const cq_complex decay = cexp(-z);
        cq_complex growing[2];
        find_growing_parts(z, angle_count, cosines, growing);
        const cq_complex value = decay * cq_bessel_k_scaled(0, z) + log(nodes[j]) * growing[0];
        const cq_complex slope = -z * decay * cq_bessel_k_scaled(1, z) + log(nodes[j]) * growing[1];
        for (size_t m = 0; m < term_count; m++) {
            const size_t turned = m * (2 * j + 1) % (4 * term_count);
            const double weight = (m > 0 ? 1 : 0.5) / (M_PI * (double)term_count) *
                                  cos(M_PI_2 * (double)turned / (double)term_count);
            coefficients->of_value[2 * m] += weight * value;
            coefficients->of_value[2 * m + 1] -= weight * growing[0];
            coefficients->of_slope[2 * m] += weight * slope;
            coefficients->of_slope[2 * m + 1] -= weight * growing[1];
        }
    }
}

CQ_VECTORISED static void fill_rows(size_t term_count, double extent, size_t count,
                                    const double *distances, size_t stride, double *restrict rows) {
    const double *logarithms = rows + stride;
    for (size_t i = 0; i < count; i++) {
        rows[i] = 1;
        rows[stride + i] = log(distances[i] / extent);
    }
    for (size_t m = 1; m < term_count; m++) {
        double *row = rows + 2 * m * stride;
        const double *last = row - 2 * stride;
        const double *before = m > 1 ? last - 2 * stride : last;
        const double factor = (m > 1 ? 4 : 2) / (extent * extent);
        const double lag = m > 1 ? 1 : 0;
        for (size_t i = 0; i < count; i++) {
            row[i] = factor * distances[i] * distances[i] * last[i] - last[i] -
                     lag * (last[i] + before[i]);
            row[stride + i] = row[i] * logarithms[i];
        }
    }
}

void cq_series_functions(size_t term_count, double extent, size_t count, const double *distances,
                         size_t stride, double *rows) {
    fill_rows(term_count, extent, count, distances, stride, rows);
}
