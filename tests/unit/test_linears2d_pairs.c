/* The four layers between pairs of curved panels, against linear shape functions. */
#include "plane_layers.h"

static const int TRANSPOSES[] = {CQ_SINGLE_LAYER, CQ_HYPERSINGULAR, CQ_ADJOINT_LAYER,
                                 CQ_DOUBLE_LAYER};

static layer_values values_at(const cq_pair_run *run, size_t place) {
    layer_values values;
    for (int i = 0; i < 4 * CQ_LAYER_COUNT; i++) {
        values.of[i / 4][i / 2 % 2][i % 2] =
            cq_complex_of(run->real[i / 4][i / 2 % 2][i % 2][place],
                          run->imaginary[i / 4][i / 2 % 2][i % 2][place]);
    }
    return values;
}

static cq_pair_run lone; /* of the last call of one_pair */

static layer_values one_pair(cq_integrals *integrals, size_t test, size_t source, unsigned layers) {
    integrals->load(integrals, 1, &source);
    assert_ok(integrals->pairs(integrals, test, layers, &lone, &error));
    return values_at(&lone, 0);
}

/* The size of a layer's entries between two such panels if they lie close. */
static double scale_of(int layer, const cq_piece *first, const cq_piece *second, cq_complex s) {
    const double shorter = fmin(first->length, second->length);
    const double longer = fmax(first->length, second->length);
    const double scales[] = {shorter * longer / (1 + cabs(s) * longer), 1 + cabs(s) * shorter,
                             shorter, shorter};
    return scales[layer];
}

/* An empty second arc stands for the first again. */
static void check_pair(const arc arcs[2], cq_frequency frequency, double shift) {
    CQ_SCRATCH(pool);
    const size_t source = arcs[1].from != arcs[1].to;
    const cq_piece panels[] = {arc_piece(&arcs[0]), arc_piece(&arcs[source])};
    cq_integrals *integrals = integrals_on(&pool, 2, panels);
    integrals->tune(integrals, frequency);
    const layer_values found = one_pair(integrals, 0, source, ALL_LAYERS);
    assert_near(lone.shifts[0], shift, 1e-12);
    const layer_values expected = pair_integrals(&arcs[0], &arcs[source], frequency.s, shift);
    for (int i = 0; i < 4 * CQ_LAYER_COUNT; i++) {
        const cq_complex misfit =
            found.of[i / 4][i / 2 % 2][i % 2] -
            cexp(-frequency.exact_s * shift) * expected.of[i / 4][i / 2 % 2][i % 2];
        assert_below(cabs(misfit) / scale_of(i / 4, &panels[0], &panels[1], frequency.s), 3e-10);
    }
}

static void check_pairs(size_t count, const arc pairs[][2], cq_complex s) {
    for (size_t i = 0; i < count; i++) {
        check_pair(pairs[i], (cq_frequency){s, s}, 0);
    }
}

static void touching_panels_at_any_angle_and_ratio(void **state) {
    (void)state;
    const arc pairs[][2] = {
        {{0, 0.3, 0.39, 0, 1}},                           /* itself */
        {{0, 0.3, 0.39, -1, 0}, {0, 0.3, 0.39, 0, 1e-4}}, /* a smooth joint */
        {{0, 0, 0.2, 1, 0}, {0, 1.57, 0, 1e-6, 0}},       /* end to end */
        {{0, 0, 0, 0, 1}, {0, 0.01, 0.3, 0, 0.7}},        /* start to start */
        {{0, 0, 0, 0, 1e-9}, {0, 4, 0, 3e-9, 0}},         /* tiny */
        {{0, 0, -0.3, 0, 1}, {0, 0, 0.3, 0, 1}},          /* a cusp with its mirror image */
        {{0, 0.15, -0.3, 0, 1}, {0, -0.15, 0.3, 0, 1}}};  /* at both ends */
    check_pairs(CQ_COUNT_OF(pairs), pairs, 0.01 + 1.8 * I);
    check_pairs(4, pairs, 3 + 40 * I);
    check_pairs(1, pairs, 1e-5 + 1e-4 * I);
}

static void close_panels_that_do_not_touch(void **state) {
    (void)state;
    const arc pairs[][2] = {
        {{0, 0, 0, 0, 1}, {0.3 + 1e-5 * I, 0, 0, 1.3, 0}},        /* parallel */
        {{0, 0, -0.3, -0.3, 0.7}, {1e-6 * I, 0, 0.3, -0.3, 0.7}}, /* nearest within both */
        {{0, 0, 0, 0, 1}, {0.4 + 1e-3 * I, 1.4, 0.2, 0, 1}},      /* an end over the middle */
        {{0, 0, 0.2, 0, 1}, {0.3 * I, 1.4, 0.2, 0, 1}}};
    check_pairs(CQ_COUNT_OF(pairs), pairs, 0.001 + 0.1 * I);
    check_pairs(CQ_COUNT_OF(pairs), pairs, 0.01 + 30 * I);
}

/* The distances and frequencies pass through every stored order, and on to Filon's rules. */
static void parted_panels_at_every_order(void **state) {
    (void)state;
    for (int i = 0; i < 60; i++) {
        const double distance = 1.5 + 0.3 * pow(2.1, i % 10);
        const cq_complex s = 1e-4 + 1e-3 * pow(1.22, i) * I;
        const arc pair[] = {{0, i, i % 3 ? 0 : 0.39, -0.5, 0.5},
                            {distance * I, 2 * i, i % 4 ? 0 : 0.02, 0.5, -0.4}};
        check_pair(pair, (cq_frequency){s, s}, 0);
    }
}

static void a_pair_is_shifted_by_its_least_distance(void **state) {
    (void)state;
    const cq_complex frequencies[] = {0.1 + 0.2 * I, 3 + 2 * I, 90 + 60 * I};
    for (int i = 0; i < 9; i++) {
        const double gap = 0.31 * (1 + i * i);
        const arc pair[] = {{0, 0, 0, 0, 1}, {0.2 + gap * I, 0.5, 0, 0, 1}};
        check_pair(pair, (cq_frequency){frequencies[i % 3], i % 2 ? 0 : 0.01 + 2 * I, 0.1},
                   0.1 * floor(gap / 0.1 + 1e-6));
    }
}

/* The form of the interpolant of e^(i mode theta) with itself on `count` panels of the unit circle,
 * over 2 pi. It is the sum over the aliases n of sinc^4(pi n / count) times the eigenvalues I_n
 * K_n, -s^2 I_n' K_n' and s (I_n K_n)' / 2, which come from recurrences for the functions' ratios.
 */
static void circle_forms(int count, int mode, cq_complex s, cq_complex forms[CQ_LAYER_COUNT]) {
    enum { TERMS = 200000 };
    static cq_complex i_ratios[TERMS + 1];
    for (int n = TERMS; n > 0; n--) {
        i_ratios[n - 1] = s / (2 * n + s * i_ratios[n]);
    }
    memset(forms, 0, CQ_LAYER_COUNT * sizeof *forms);
    cq_complex k_ratio = cq_bessel_k_scaled(1, s) / cq_bessel_k_scaled(0, s);
    for (int n = 0; n < TERMS; n++, k_ratio = 1 / k_ratio + 2 * n / s) {
        if ((n - mode) % count == 0 || (n + mode) % count == 0) {
            const double weight = n ? pow(sin(M_PI * mode / count) / (M_PI * n / count), 4) : 1;
            const cq_complex product = weight / (s * (k_ratio + i_ratios[n]));
            const cq_complex slopes[] = {n + s * i_ratios[n], n - s * k_ratio};
            forms[CQ_SINGLE_LAYER] += product;
            forms[CQ_HYPERSINGULAR] -= product * slopes[0] * slopes[1];
            forms[CQ_DOUBLE_LAYER] += product * (slopes[0] + slopes[1]) / 2;
        }
    }
    forms[CQ_ADJOINT_LAYER] = forms[CQ_DOUBLE_LAYER];
}

static void a_circle_has_its_eigenvalues(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    enum { COUNT = 24 };
    arc arcs[COUNT];
    cq_piece panels[COUNT];
    fill_circle(COUNT, arcs, panels);
    cq_integrals *integrals = integrals_on(&pool, COUNT, panels);
    const double spacing = 2 * M_PI / COUNT;
    const cq_complex phases[] = {1e-7,       0.01 + 0.2 * I, 0.7 + 0.6 * I, 0.002 + 3 * I,
                                 9 + 40 * I, 0.01 + 300 * I, 700,           200 + 600 * I};
    for (size_t k = 0; k < 2 * CQ_COUNT_OF(phases); k++) {
        const cq_complex s = phases[k / 2] / spacing;
        const int mode = k % 2 ? 2 : 0;
        integrals->tune(integrals, (cq_frequency){s, s});
        cq_complex forms[CQ_LAYER_COUNT];
        circle_forms(COUNT, mode, s, forms);
        for (size_t source = 0; source < COUNT; source++) {
            const layer_values found = one_pair(integrals, 0, source, ALL_LAYERS);
            for (int i = 0; i < 4 * CQ_LAYER_COUNT; i++) {
                const int apart = (int)source + i % 2 - i / 2 % 2;
                forms[i / 4] -=
                    found.of[i / 4][i / 2 % 2][i % 2] * cexp(I * mode * spacing * apart) / spacing;
            }
        }
        for (int layer = 0; layer < CQ_LAYER_COUNT; layer++) {
            assert_below(cabs(forms[layer]) * spacing / scale_of(layer, panels, panels, s), 3e-10);
        }
    }
}

/* A constant has no curl, and what is left is (s/c)^2 times the single layer. */
static void the_curls_of_a_panel_sum_to_zero(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const cq_piece panels[] = {cq_piece_line(1, 1 + 1e-9 * I), cq_piece_line(0, 1e-3)};
    cq_integrals *integrals = integrals_on(&pool, 2, panels);
    const cq_complex s = 0.3 + 2 * I;
    integrals->tune(integrals, (cq_frequency){s, s});
    for (size_t i = 0; i < 2; i++) {
        const layer_values found = one_pair(integrals, i, i, ALL_LAYERS);
        for (int a = 0; a < 2; a++) {
            const cq_complex *row = found.of[CQ_HYPERSINGULAR][a];
            const cq_complex *single = found.of[CQ_SINGLE_LAYER][a];
            assert_below(cabs(row[0] + row[1] - s * s * (single[0] + single[1])),
                         4 * DBL_EPSILON * cabs(row[0]));
        }
    }
}

/* Each pair of a run in no order, against the swapped pair alone and a layer at a time. */
static void check_run(cq_integrals *integrals, const cq_piece *panels, size_t test, size_t count,
                      const size_t *sources, cq_complex s) {
    static cq_pair_run run;
    integrals->load(integrals, count, sources);
    assert_ok(integrals->pairs(integrals, test, ALL_LAYERS, &run, &error));
    for (size_t place = 0; place < count; place++) {
        const layer_values found = values_at(&run, place);
        for (int layer = 0; layer < CQ_LAYER_COUNT; layer++) {
            const int other = TRANSPOSES[layer];
            const layer_values swapped = one_pair(integrals, sources[place], test, 1U << other);
            assert_true(lone.shifts[0] == run.shifts[place]);
            for (int i = 0; i < 4; i++) {
                assert_below(cabs(found.of[layer][i / 2][i % 2] - swapped.of[other][i % 2][i / 2]),
                             2e-14 * scale_of(layer, &panels[test], &panels[sources[place]], s));
            }
        }
    }
}

static void a_pair_is_the_same_in_any_run_and_swapped(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    enum { HALF = 45, COUNT = 2 * HALF };
    cq_piece panels[COUNT];
    for (size_t i = 0; i < COUNT; i++) { /* a graded arc and its mirror image */
        const double side = i < HALF ? 1 : -1;
        const double from = 3 * pow((double)(i % HALF) / HALF, 5);
        const double to = 3 * pow((double)(i % HALF + 1) / HALF, 5);
        panels[i] = arc_piece(&(arc){0.7, 0.4 * side, 0.5 * side, from, to});
    }
    cq_integrals *integrals = integrals_on(&pool, COUNT, panels);
    const cq_frequency frequencies[] = {
        {0.1 + I, 0.1 + I}, {20 + 60 * I, 20 + 60 * I}, {30 + 9 * I, 1 + 8 * I, 0.05}};
    for (size_t k = 0; k < CQ_COUNT_OF(frequencies); k++) {
        integrals->tune(integrals, frequencies[k]);
        for (size_t test = 0; test < COUNT; test += 11) {
            size_t sources[CQ_RUN_PANELS];
            for (size_t i = 0; i < CQ_RUN_PANELS; i++) {
                sources[i] = (test + i * (test % 2 ? 1 : 7)) % COUNT;
            }
            check_run(integrals, panels, test, CQ_RUN_PANELS - test / 11, sources,
                      frequencies[k].s);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(touching_panels_at_any_angle_and_ratio),
        cmocka_unit_test(close_panels_that_do_not_touch),
        cmocka_unit_test(parted_panels_at_every_order),
        cmocka_unit_test(a_pair_is_shifted_by_its_least_distance),
        cmocka_unit_test(a_circle_has_its_eigenvalues),
        cmocka_unit_test(the_curls_of_a_panel_sum_to_zero),
        cmocka_unit_test(a_pair_is_the_same_in_any_run_and_swapped),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
