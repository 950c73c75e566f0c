#include "check.h"

#include <stdlib.h>

#include "kernel/bessel.h"
#include "kernel/kernel.h"

enum { COUNT = 1003 };

static const char *const instruction_sets[] = {"portable", "avx2", "avx512"};

/* Null where the processor lacks the set. */
static cq_kernel *kernel_for(cq_pool *pool, size_t set, int dimension, double wave_speed) {
    cq_kernel *kernel = NULL;
    setenv("CQWAVE_ISA", instruction_sets[set], 1);
    const cq_status status = cq_kernel_create(pool, dimension, wave_speed, &kernel, &error);
    unsetenv("CQWAVE_ISA");
    assert_true(status == CQWAVE_OK || set > 0);
    return kernel;
}

/* e^z K_n(z) is the integral over u > 0 of exp(-z (cosh u - 1)) cosh(n u). */
static void bessel_matches_its_integral(void **state) {
    for (int order = 0; order < 2; order++) {
        for (int power = -30; power <= 12; power++) {
            const cq_complex z = pow(1.5, power) * cexp(0.9 * I);
            long double _Complex sum = 0.5;
            for (int node = 1; node < 2500; node++) {
                const long double u = node * 0.01L;
                sum += cexpl(-z * 2 * sinhl(u / 2) * sinhl(u / 2)) * coshl(order * u);
            }
            assert_below(cabs(cq_bessel_k_scaled(order, z) / (cq_complex)(0.01L * sum) - 1), 1e-14);
        }
    }
}

static cq_complex smooth_factor(int dimension, int order, cq_complex k, double r) {
    if (dimension == 2) {
        return (order ? -k : 1) * cq_bessel_k_scaled(order, k * r) / (2 * M_PI);
    }
    return (order ? -(k + 1 / r) : 1) / (4 * M_PI * r);
}

static void compare_entries(cq_kernel *kernel, int dimension, cq_frequency frequency, double c) {
    double r[COUNT];
    cq_complex entries[2][COUNT];
    for (size_t i = 0; i < COUNT; i++) { /* first in order, then scattered over 12 decades */
        r[i] = i < 500 ? 30 + 2.0 * (double)i : 1e3 * pow(1e-12, fmod(0.618034 * (double)i, 1));
    }
    cq_kernel_tune(kernel, frequency, 0);
    cq_kernel_values(kernel, COUNT, r, NULL, entries[0]);
    cq_kernel_slopes(kernel, COUNT, r, NULL, entries[1]);
    const double step = frequency.shift_step;
    for (size_t i = 0; i < COUNT; i++) {
        const double delay = step > 0 ? floor(r[i] / c / step + 1e-9) * step : 0;
        const cq_complex wave = cexp(-frequency.exact_s * delay - frequency.s * (r[i] / c - delay));
        for (int order = 0; order < 2; order++) {
            const cq_complex exact = wave * smooth_factor(dimension, order, frequency.s / c, r[i]);
            assert_below(cabs(entries[order][i] / exact - 1), 5e-14);
        }
    }
}

static void entries_follow_the_formula(void **state) {
    for (size_t set = 0; set < CQ_COUNT_OF(instruction_sets); set++) {
        for (int dimension = 2; dimension <= 3; dimension++) {
            CQ_SCRATCH(pool);
            cq_kernel *kernel = kernel_for(&pool, set, dimension, 340);
            if (kernel) {
                compare_entries(kernel, dimension, (cq_frequency){9 * I, 9 * I, 0}, 340);
                compare_entries(kernel, dimension, (cq_frequency){2 + 7 * I, 1 + 8 * I, 0.03}, 340);
            }
        }
    }
}

static void exact_multiples_get_their_own_shift(void **state) {
    for (size_t set = 0; set < CQ_COUNT_OF(instruction_sets); set++) {
        CQ_SCRATCH(pool);
        cq_kernel *kernel = kernel_for(&pool, set, 2, 1);
        double x[COUNT];
        double y[COUNT];
        double r[COUNT];
        for (size_t m = 0; m < COUNT; m++) {
            x[m] = 0.7 + 0.06 * (double)m;
            y[m] = 0.08 * (double)m;
        }
        if (kernel) {
            cq_kernel_tune(kernel, (cq_frequency){1, 1, 0.1}, 0);
            cq_kernel_distances(kernel, COUNT, (cq_points){x, y, NULL}, (cq_vec){0.7, 0, 0}, r);
            cq_kernel_shifts(kernel, COUNT, r, r);
            for (size_t m = 0; m < COUNT; m++) {
                assert_true(r[m] == (double)m * 0.1);
            }
        }
    }
}

static void tiny_entries_are_zero_unless_gained(void **state) {
    for (size_t set = 0; set < CQ_COUNT_OF(instruction_sets); set++) {
        CQ_SCRATCH(pool);
        cq_kernel *kernel = kernel_for(&pool, set, 3, 1);
        const double r[] = {0.5, 0.72, 1e9};
        cq_complex entries[3];
        if (kernel) {
            cq_kernel_tune(kernel, (cq_frequency){1000, 1, 0}, 0);
            cq_kernel_values(kernel, 3, r, NULL, entries);
            assert_true(entries[0] == 0 && entries[1] == 0 && entries[2] == 0);
            cq_kernel_tune(kernel, (cq_frequency){1000, 1, 0}, 500);
            cq_kernel_values(kernel, 3, r, NULL, entries);
            assert_below(cabs(entries[0] * 2 * M_PI - 1), 1e-12);
        }
    }
}

static void an_unknown_instruction_set_is_refused(void **state) {
    CQ_SCRATCH(pool);
    cq_kernel *kernel;
    setenv("CQWAVE_ISA", "sse9", 1);
    assert_refused(cq_kernel_create(&pool, 2, 1, &kernel, &error), "sse9");
    unsetenv("CQWAVE_ISA");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bessel_matches_its_integral),
        cmocka_unit_test(entries_follow_the_formula),
        cmocka_unit_test(exact_multiples_get_their_own_shift),
        cmocka_unit_test(tiny_entries_are_zero_unless_gained),
        cmocka_unit_test(an_unknown_instruction_set_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
