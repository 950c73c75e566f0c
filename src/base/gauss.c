#include "base/gauss.h"

#include <math.h>

/* The Legendre polynomial of this degree at x, and its slope. */
static double legendre(size_t degree, double x, double *slope) {
    double value = 1;
    double previous = 0;
    for (size_t j = 1; j <= degree; j++) {
        const double n = (double)j;
        const double next = ((2 * n - 1) * x * value - (n - 1) * previous) / n;
        previous = value;
        value = next;
    }
    *slope = (double)degree * (x * value - previous) / (x * x - 1);
    return value;
}

void cq_gauss_legendre(size_t count, double *nodes, double *weights) {
    for (size_t i = 0; 2 * i < count; i++) {
        double x = cos(M_PI * ((double)i + 0.75) / ((double)count + 0.5));
        double slope = 1;
        for (int iteration = 0; iteration < 6; iteration++) {
            const double value = legendre(count, x, &slope);
            x -= value / slope;
        }
        nodes[i] = (1 - x) / 2;
        nodes[count - 1 - i] = (1 + x) / 2;
        weights[i] = weights[count - 1 - i] = 1 / ((1 - x * x) * slope * slope);
    }
}
