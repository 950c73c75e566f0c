#include "check.h"

#include "cqwave.h"
#include "time/scheme.h"

/* The inverse of Radau IIA's two-stage matrix is [3/2 1/2; -9/2 5/2], and
 * Delta(zeta) = A^-1 (I - zeta 1 e_2^T). Its last row must come back from the modes. */
static void radau_modes_rebuild_the_symbol(void **state) {
    for (int k = 0; k <= 8; k++) {
        const cq_complex z = cq_complex_of(0.1, M_PI * k / 8);
        const cq_complex last_row[2] = {-4.5, 2.5 + 2 * cexp(-z)};
        cq_mode modes[CQ_MOST_STAGES];
        cq_scheme_modes(CQ_RADAU2, z, modes);
        for (size_t stage = 0; stage < 2; stage++) {
            const cq_complex rebuilt =
                modes[0].delta * modes[0].gather[stage] + modes[1].delta * modes[1].gather[stage];
            assert_below(cabs(rebuilt - last_row[stage]), 1e-13);
        }
    }
}

static void each_scheme_follows_z_to_its_order(void **state) {
    const double constants[] = {[CQ_BDF2] = 1.0 / 3,
                                [CQ_TRAPEZOIDAL] = 1.0 / 12,
                                [CQ_RADAU2] = 1.0 / 72,
                                [CQ_RADAU3] = 1.0 / 7200};
    const int orders[] = {[CQ_BDF2] = 2, [CQ_TRAPEZOIDAL] = 2, [CQ_RADAU2] = 3, [CQ_RADAU3] = 5};
    for (cq_scheme scheme = CQ_BDF2; scheme <= CQ_RADAU3; scheme++) {
        cq_mode modes[CQ_MOST_STAGES];
        const cq_complex z = 0.05 * I;
        cq_scheme_modes(scheme, z, modes);
        assert_near(cabs(modes[0].delta - z) / pow(0.05, orders[scheme] + 1) / constants[scheme], 1,
                    0.01);
        const cq_complex tiny = 1e-9 + 3e-9 * I;
        cq_scheme_modes(scheme, tiny, modes);
        assert_below(cabs(modes[0].delta / tiny - 1), 1e-15);
    }
}

static cqwave_complex integrator(cqwave_complex s, void *context) {
    const cq_complex value = 1 / cq_complex_of(s.re, s.im);
    return (cqwave_complex){creal(value), cimag(value)};
}

/* 1 / delta(zeta) of BDF2 is the sum of (1 - 3^-(j+1)) zeta^j. */
static void modified_weights_vanish_below_the_shift(void **state) {
    enum { COUNT = 40, SHIFT = 7 };
    double weights[COUNT];
    cqwave_quadrature quadrature = {"bdf2", 0.1, SHIFT * 0.1, true, integrator, NULL};
    assert_ok(cqwave_weights(&quadrature, COUNT, weights, &error));
    for (int j = 0; j < COUNT; j++) {
        assert_near(weights[j], j < SHIFT ? 0 : 0.1 * (1 - pow(3, SHIFT - j - 1)),
                    j < SHIFT ? 0 : 1e-12);
    }
    quadrature.modified = false;
    assert_ok(cqwave_weights(&quadrature, COUNT, weights, &error));
    assert_near(weights[0], 0.1 / 1.5 * exp(-1.5 * SHIFT), 1e-13);
    assert_true(weights[SHIFT - 1] > 0.01);
}

static double delayed_integral_error(const char *scheme, size_t steps, bool modified) {
    static double input[2001];
    static double output[2001];
    const cqwave_quadrature quadrature = {scheme,   10.0 / (double)steps, 3.001,
                                          modified, integrator,           NULL};
    for (size_t n = 0; n <= steps; n++) {
        const double t = (double)n * quadrature.step - 3;
        input[n] = -8 * t * exp(-4 * t * t);
    }
    assert_ok(cqwave_convolve(&quadrature, steps + 1, input, output, &error));
    double largest = 0;
    for (size_t n = 0; n <= steps; n++) {
        const double t = (double)n * quadrature.step - 6.001;
        largest = fmax(largest, fabs(output[n] - exp(-4 * t * t)));
    }
    return largest;
}

static void convolution_is_of_second_order(void **state) {
    const char *const schemes[] = {"bdf2", "trapezoidal"};
    for (size_t i = 0; i < 2; i++) {
        const double standard = delayed_integral_error(schemes[i], 2000, false);
        assert_near(delayed_integral_error(schemes[i], 1000, false) / standard, 4, 0.1);
        assert_below(delayed_integral_error(schemes[i], 2000, true), standard / 5);
    }
}

static void a_bad_quadrature_is_refused(void **state) {
    double weight;
    const cqwave_quadrature unknown = {"euler", 0.1, 0, false, integrator, NULL};
    const cqwave_quadrature backwards = {"bdf2", -0.1, 0, false, integrator, NULL};
    assert_refused(cqwave_weights(&unknown, 1, &weight, &error), "trapezoidal");
    assert_refused(cqwave_weights(&backwards, 1, &weight, &error), "positive step");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(radau_modes_rebuild_the_symbol),
        cmocka_unit_test(each_scheme_follows_z_to_its_order),
        cmocka_unit_test(modified_weights_vanish_below_the_shift),
        cmocka_unit_test(convolution_is_of_second_order),
        cmocka_unit_test(a_bad_quadrature_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
