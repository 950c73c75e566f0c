/* Impedances that depend on the frequency: fits to absorption tables, and porous layers. */
#include "draws.h"

#include "problem/absorption.h"

enum { OCTAVES = 6 };

/* From 125 Hz to 4 kHz, typical of tables for room acoustics. */
static const double carpet[OCTAVES] = {0.02, 0.06, 0.14, 0.37, 0.60, 0.65};
static const double glass[OCTAVES] = {0.35, 0.25, 0.18, 0.12, 0.07, 0.04};
static const double plywood[OCTAVES] = {0.28, 0.22, 0.17, 0.09, 0.10, 0.11};
static const double curtains[OCTAVES] = {0.14, 0.35, 0.55, 0.72, 0.70, 0.65};
static const double concrete[OCTAVES] = {0.01, 0.01, 0.015, 0.02, 0.02, 0.02};
static const double mineral_wool[OCTAVES] = {0.17, 0.86, 1.14, 1.07, 1.02, 0.98};

static double draw_logarithm(uint64_t *seed, double low, double high) {
    return low * pow(high / low, (double)draw_below(seed, 1000001) / 1e6);
}

/* The definition, by the midpoint rule in the angle. */
static double mean_absorption(cq_complex admittance) {
    enum { ANGLES = 20000 };
    double sum = 0;
    for (int i = 0; i < ANGLES; i++) {
        const double angle = M_PI_2 * (i + 0.5) / ANGLES;
        const double reflection = cabs((cos(angle) - admittance) / (cos(angle) + admittance));
        sum += (1 - reflection * reflection) * sin(2 * angle);
    }
    return sum * M_PI_2 / ANGLES;
}

static cq_complex admittance_at(const cq_wall *wall, double frequency) {
    return cq_wall_admittance(wall, cq_complex_of(0, 2 * M_PI * frequency));
}

static cq_wall fit(cq_pool *pool, size_t count, const double *coefficients, double first,
                   double octaves_apart) {
    cq_band bands[CQ_MOST_BANDS];
    for (size_t i = 0; i < count; i++) {
        bands[i] = (cq_band){first * exp2((double)i * octaves_apart), coefficients[i]};
    }
    cq_wall wall = {0};
    assert_ok(cq_absorption_fit(pool, count, bands, &wall, &error));
    return wall;
}

static void paris_formula_is_the_mean_over_angles(void **state) {
    (void)state;
    const double parts[] = {0, 0.01, 0.3, 1, 7};
    for (size_t i = 0; i < CQ_COUNT_OF(parts); i++) {
        for (size_t j = 0; j < CQ_COUNT_OF(parts); j++) {
            const cq_complex admittance = cq_complex_of(parts[i], j % 2 ? parts[j] : -parts[j]);
            assert_near(cq_random_absorption(admittance), mean_absorption(admittance), 1e-7);
        }
    }
    assert_near(mean_absorption(1 / 1.567), CQ_MOST_ABSORPTION, 5e-4);
}

static void real_tables_are_met_and_continued(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const double *tables[] = {carpet, glass, plywood, curtains, concrete, mineral_wool};
    for (size_t i = 0; i < CQ_COUNT_OF(tables); i++) {
        const cq_wall wall = fit(&pool, OCTAVES, tables[i], 125, 1);
        for (int half = -16; half <= 2 * OCTAVES + 14; half++) {
            const double place = cq_clamp(half / 2.0, 0, OCTAVES - 1);
            const double expected = (fmin(tables[i][(int)floor(place)], CQ_MOST_ABSORPTION) +
                                     fmin(tables[i][(int)ceil(place)], CQ_MOST_ABSORPTION)) /
                                    2;
            const bool at_band = half == 2 * place && half % 2 == 0;
            const cq_complex admittance = admittance_at(&wall, 125 * exp2(half / 2.0));
            assert_near(mean_absorption(admittance), expected,
                        at_band ? 0.01 * expected + 2e-4 : 0.2 * expected + 0.01);
            assert_below(cabs(admittance), 1);
        }
    }
}

/* A table that some passive wall is known to have. */
static void third_octaves_of_a_porous_layer_are_met(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const cq_wall layer = {CQ_IMPEDANCE, .layer = cq_porous_layer_of(2e4, 0.05, 343)};
    double table[21];
    for (size_t i = 0; i < CQ_COUNT_OF(table); i++) {
        table[i] = mean_absorption(admittance_at(&layer, 50 * exp2((double)i / 3)));
    }
    const cq_wall wall = fit(&pool, CQ_COUNT_OF(table), table, 50, 1.0 / 3);
    for (size_t i = 0; i < CQ_COUNT_OF(table); i++) {
        assert_near(mean_absorption(admittance_at(&wall, 50 * exp2((double)i / 3))), table[i],
                    0.005);
    }
}

static void level_tables_are_constants(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const cq_wall wall = fit(&pool, 3, (const double[]){0.3, 0.3, 0.3}, 125, 1);
    assert_true(wall.impedance > 1.567);
    assert_near(mean_absorption(1 / wall.impedance), 0.3, 1e-7);
    assert_int_equal(fit(&pool, 2, (const double[]){0, 0}, 125, 1).kind, CQ_HARD);
}

static void any_table_gives_a_passive_wall_in_any_units(void **state) {
    (void)state;
    uint64_t seed = 11;
    for (int round = 0; round < 40; round++) {
        CQ_SCRATCH(pool);
        double table[8];
        const size_t count = 2 + draw_below(&seed, CQ_COUNT_OF(table) - 1);
        for (size_t i = 0; i < count; i++) {
            table[i] = i > 0 && draw_below(&seed, 6) == 0 ? 0 : draw_logarithm(&seed, 0.01, 1.2);
        }
        const double apart = draw_logarithm(&seed, 0.05, 2.5);
        const double unit = draw_logarithm(&seed, 1e-90, 1e90);
        const cq_wall wall = fit(&pool, count, table, 1, apart);
        const cq_wall scaled = fit(&pool, count, table, unit, apart);
        for (int i = 0; i < 50; i++) {
            const cq_complex s =
                cq_complex_of(draw_logarithm(&seed, 1e-9, 1e9), draw_logarithm(&seed, 1e-3, 1e9));
            const cq_complex admittance = cq_wall_admittance(&wall, s);
            assert_true(creal(admittance) > 0);
            assert_below(cabs(cq_wall_admittance(&scaled, unit * s) / admittance - 1), 1e-13);
        }
    }
}

/* Miki's formulas as they are printed, for the time factor exp(i omega t). */
static cq_complex printed_admittance(double resistivity, double thickness, double frequency) {
    const double x = 1000 * frequency / resistivity;
    const cq_complex impedance = 1 + cq_complex_of(5.50, -8.43) * pow(x, -0.632);
    const cq_complex wavenumber =
        2 * M_PI * frequency / 343 * (1 + cq_complex_of(7.81, -11.41) * pow(x, -0.618));
    return cq_complex_of(0, 1) * ctan(wavenumber * thickness) / impedance;
}

static void porous_layers_follow_miki(void **state) {
    (void)state;
    uint64_t seed = 5;
    for (int round = 0; round < 200; round++) {
        const double resistivity = draw_logarithm(&seed, 3e3, 1e5);
        const double thickness = draw_logarithm(&seed, 0.01, 0.3);
        const double frequency = draw_logarithm(&seed, 0.01, 1) * resistivity;
        const cq_wall wall = {CQ_IMPEDANCE,
                              .layer = cq_porous_layer_of(resistivity, thickness, 343)};
        const cq_complex printed = printed_admittance(resistivity, thickness, frequency);
        /* The printed factors have three digits. */
        assert_below(cabs(admittance_at(&wall, frequency) - printed), 5e-3 * cabs(printed) + 5e-5);
    }
}

static void porous_layers_are_passive_and_finite(void **state) {
    (void)state;
    assert_true(creal(printed_admittance(5e4, 0.01, 5)) < 0);
    uint64_t seed = 7;
    for (int round = 0; round < 100; round++) {
        const double resistivity = draw_logarithm(&seed, 1e1, 1e9);
        const cq_wall wall = {
            CQ_IMPEDANCE,
            .layer = cq_porous_layer_of(resistivity, draw_logarithm(&seed, 1e-5, 1e2), 343)};
        assert_below(wall.layer.leak, 5e-5);
        for (int i = -1200; i < 300; i++) {
            assert_true(creal(admittance_at(&wall, resistivity * pow(10, i / 60.0))) > 0);
        }
        const cq_complex far = cq_wall_admittance(&wall, cq_complex_of(1e40, 1e39));
        assert_below(cabs(far - 1), 5e-5);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(paris_formula_is_the_mean_over_angles),
        cmocka_unit_test(real_tables_are_met_and_continued),
        cmocka_unit_test(third_octaves_of_a_porous_layer_are_met),
        cmocka_unit_test(level_tables_are_constants),
        cmocka_unit_test(any_table_gives_a_passive_wall_in_any_units),
        cmocka_unit_test(porous_layers_follow_miki),
        cmocka_unit_test(porous_layers_are_passive_and_finite)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
