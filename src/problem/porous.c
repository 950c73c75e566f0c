#include "problem/porous.h"

/* Miki has Zc = 1 + (5.50 - 8.43 i) X^-0.632 and k c / omega = 1 + (7.81 - 11.41 i) X^-0.618, with
 * X = 1000 f / flow_resistivity. Their phases are those of powers of i X, as causality demands, and
 * a and b are their sizes times 1000^-power. */
#define IMPEDANCE_FACTOR 0.12789
#define IMPEDANCE_POWER 0.632
#define WAVENUMBER_FACTOR 0.19352
#define WAVENUMBER_POWER 0.618

/* Above this |x| both gamma Zc and gamma / Zc are passive, and so is any layer. */
#define PASSIVE_ABOVE 1e-2

/* Ten samples in a decade miss the depth of the one broad dip by under 1 %. */
#define SCAN_RATIO 0.79
#define LEAK_MARGIN 1.05

static cq_complex miki_admittance(double depth, cq_complex x) {
    const cq_complex logarithm = clog(x);
    const cq_complex impedance = 1 + IMPEDANCE_FACTOR * cexp(-IMPEDANCE_POWER * logarithm);
    const cq_complex decay = x + WAVENUMBER_FACTOR * cexp((1 - WAVENUMBER_POWER) * logarithm);
    return ctanh(depth * decay) / impedance;
}

/* The admittance is analytic and bounded for Re s > 0, so its real part is least on the imaginary
 * axis. Its size falls with x, and the scan ends once that is under the deepest dip. */
static double deepest_dip(double depth) {
    double dip = 0;
    double size = INFINITY;
    double x = PASSIVE_ABOVE;
    while (size > dip && x > DBL_MIN) {
        const cq_complex admittance = miki_admittance(depth, cq_complex_of(0, x));
        dip = fmax(dip, -creal(admittance));
        size = cabs(admittance);
        x *= SCAN_RATIO;
    }
    return dip;
}

cq_porous_layer cq_porous_layer_of(double flow_resistivity, double thickness, double wave_speed) {
    const double rate = 2 * M_PI * flow_resistivity;
    const double depth = rate * thickness / wave_speed;
    return (cq_porous_layer){rate, depth, LEAK_MARGIN * deepest_dip(depth)};
}

cq_complex cq_porous_admittance(cq_porous_layer layer, cq_complex s) {
    return miki_admittance(layer.depth, s / layer.rate) + layer.leak;
}
