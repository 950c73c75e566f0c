#include "kernel/bessel.h"

#define EULER_GAMMA 0.57721566490153286061

/* The power series, which loses a digit at most for |z| <= 2. */
static cq_complex by_series(int order, cq_complex z) {
    const cq_complex quarter_square = z * z / 4;
    const cq_complex logarithm = clog(z / 2) + EULER_GAMMA;
    cq_complex term = 1;
    cq_complex sum = 0;
    double harmonic = 0;
    for (int k = 1; k <= 14; k++) {
        sum += term * (order == 0 ? harmonic - logarithm : logarithm - harmonic - 0.5 / k);
        harmonic += 1.0 / k;
        term *= quarter_square * (1.0 / (k * (k + order)));
    }
    return cexp(z) * (order == 0 ? sum : 1 / z + z / 2 * sum);
}

/* The trapezoidal rule for the integrals over all real v of
 *
 *     e^(-v^2) / sqrt(v^2 + 2z) = e^z K_0(z)   and   e^(-v^2) v^2 sqrt(v^2 + 2z) / z = e^z K_1(z).
 *
 * The branch points lie sqrt|z| or more from the axis, which sets the step for |z| >= 2. */
static cq_complex by_integral(int order, cq_complex z) {
    const double step = 0.21875;
    const double im = 2 * cimag(z);
    cq_complex sum = 0;
    for (int node = 29; node >= 0; node--) {
        const double square = node * step * node * step;
        const double re = square + 2 * creal(z);
        const double modulus = sqrt(re * re + im * im);
        const double root_re = sqrt((modulus + re) / 2);
        const double root_im = im / (2 * root_re);
        const double weight = (node == 0 ? 1 : 2) * exp(-square);
        sum += order == 0 ? weight / modulus * cq_complex_of(root_re, -root_im)
                          : weight * square * cq_complex_of(root_re, root_im);
    }
    return order == 0 ? step * sum : step * sum / z;
}

cq_complex cq_bessel_k_scaled(int order, cq_complex z) {
    return cabs(z) <= 2 ? by_series(order, z) : by_integral(order, z);
}
