/* The four layers between high-order panels, against adaptive quadrature. */
#include "hp_layers.h"

#include "hp/pairs.h"

/* What is asked of the quadrature, and what must come of it, over the layer's scale. */
static const double ACCURACIES[][2] = {{4e-15, 1e-12}, {1e-10, 2e-9}};

#define DEGREE (M_PI / 180)

static const cq_gauss_rule *rules;
static cq_kernel *kernels[2]; /* the method's, and the reference's */
static cq_pool shared;

static int create_rules(void **state) {
    (void)state;
    assert_ok(cq_gauss_rules_create(&shared, &rules, &error));
    assert_ok(cq_kernel_create(&shared, 2, 1, &kernels[0], &error));
    assert_ok(cq_kernel_create(&shared, 2, 1, &kernels[1], &error));
    return 0;
}

static int release_rules(void **state) {
    (void)state;
    cq_pool_release(&shared);
    return 0;
}

static double misfit_of(const cq_hp_moments *found, const cq_hp_panel *test,
                        const cq_hp_panel *source, cq_complex s, const cq_complex *expected) {
    double worst = 0;
    for (size_t n = 0; n < CQ_HP_LAYERS * test->shape_count * source->shape_count; n++) {
        const size_t layer = n % CQ_HP_LAYERS;
        const size_t a = n / CQ_HP_LAYERS / source->shape_count;
        const size_t b = n / CQ_HP_LAYERS % source->shape_count;
        if (cq_has_layer(test, source, layer)) {
            const cq_complex value =
                found ? cq_complex_of(found->of[layer][0][a][b], found->of[layer][1][a][b]) : 0;
            const double scale = layer_scale(layer, test->piece.length, source->piece.length, s);
            const double misfit = cabs(value / scale - expected[n]);
            assert_false(isnan(misfit));
            worst = fmax(worst, misfit);
        }
    }
    return worst;
}

/* The first panel is the test, and the last the source. Each accuracy is tried directly, and with
 * series for a higher frequency wherever the method takes them. */
static void check_panels(size_t count, const cq_hp_panel *panels, cq_complex s) {
    const cq_frequency frequency = {.s = s, .exact_s = s};
    cq_complex expected[MOST_INTEGRALS];
    cq_kernel_tune(kernels[1], frequency, 0);
    integrate_pair(kernels[1], panels, &panels[count - 1], expected);
    for (size_t i = 0; i < 2 * CQ_COUNT_OF(ACCURACIES); i++) {
        CQ_SCRATCH(pool);
        cq_hp_pairs *pairs;
        const cq_hp_moments *found;
        assert_ok(cq_hp_pairs_create(&pool, &(cq_close_room *){NULL}, rules, count, panels,
                                     kernels[0], -log(ACCURACIES[i / 2][0]), &pairs, &error));
        cq_hp_pairs_expect(pairs, 1.5 * cabs(s), i % 2 ? 1000 : 1);
        cq_hp_pairs_tune(pairs, frequency);
        assert_ok(cq_hp_pair_moments(pairs, 0, count - 1, &found, &error));
        assert_below(misfit_of(found, panels, &panels[count - 1], s, expected),
                     ACCURACIES[i / 2][1]);
    }
}

static void check_self(cq_piece piece, size_t degree, cq_complex s) {
    const cq_hp_panel panel = cq_hp_panel_of(&piece, degree, true, true);
    check_panels(1, &panel, s);
}

/* As in the matrix, the test is not the longer. */
static void check_pair(cq_piece test, size_t test_degree, cq_piece source, size_t source_degree,
                       cq_complex s) {
    const cq_hp_panel panels[] = {cq_hp_panel_of(&test, test_degree, true, true),
                                  cq_hp_panel_of(&source, source_degree, true, true)};
    check_panels(2, panels, s);
}

/* On a straight panel of length 1, the integral of log |u - v| is -3/2. */
static void the_reference_has_the_static_limit(void **state) {
    (void)state;
    const double s = 1e-8;
    const double euler = 0.57721566490153286;
    const cq_piece piece = bent_piece(0, 1, 1, 0);
    const cq_hp_panel panel = cq_hp_panel_of(&piece, 1, true, true);
    cq_complex sums[MOST_INTEGRALS];
    cq_kernel_tune(kernels[1], (cq_frequency){.s = s, .exact_s = s}, 0);
    integrate_pair(kernels[1], &panel, &panel, sums);
    assert_below(cabs(sums[CQ_HP_SINGLE] * layer_scale(CQ_HP_SINGLE, 1, 1, s) -
                      (1.5 - euler - log(s / 2)) / (2 * M_PI)),
                 1e-14);
}

static void a_panel_with_itself(void **state) {
    (void)state;
    check_self(bent_piece(0, 1, 1, 0.4), UNLESS_SANITIZED(20, 8), 0.1 + 6 * I);
    check_self(bent_piece(3, 2, 1, -0.01), 1, 1e-9 + 1e-8 * I);
    check_self(bent_piece(0, 0, 1, 0), 4, 20 + 20 * I);
}

static void touching_panels_at_any_angle_and_ratio(void **state) {
    (void)state;
    const double angles[] = {1, 10, 90, 180, 181, 270, 359};
    const double lengths[] = {1, 0.2, 1e-2, 1e-4};
    const cq_complex frequencies[] = {0.01 + 2 * I, 1e-8, 0.5 + 15 * I, 6 + I, 1e-3 * I};
    for (size_t i = 0; i < UNLESS_SANITIZED(21, 7); i++) {
        const double angle = angles[i % 7];
        const double turn = i % 3 ? (angle < 180 ? 0.3 : -0.3) : 0; /* away from each other */
        const cq_piece test = bent_piece(0, 1 + angle * DEGREE, lengths[i % 4], turn / 2);
        const cq_piece source = bent_piece(0, 1, 1, -turn);
        const size_t degrees[] = {1 + 7 * i % 20, 1 + i % 3};
        check_pair(i / 4 % 2 ? reversed(test) : test, degrees[i / 2 % 2],
                   i / 3 % 2 ? reversed(source) : source, degrees[1 - i / 2 % 2],
                   frequencies[i % 5]);
    }
}

/* An angle that is not quite 0 keeps the rounded pieces from crossing. */
static void panels_that_meet_in_a_cusp(void **state) {
    (void)state;
    const cq_piece wall = bent_piece(0, 1e-8, 1, 0.3);
    check_pair(cq_piece_mirrored(wall), 3, wall, 3, 0.1 + 2 * I);
    check_pair(reversed(bent_piece(0, 0, 0.04, 0)), 2, reversed(wall), 5, 1 + 0.1 * I);
}

static void panels_that_meet_at_both_ends(void **state) {
    (void)state;
    const cq_piece bow = bent_piece(0, 0.15, 1, -0.3);
    check_pair(cq_piece_line(bow.end, bow.start), 2, bow, 4, 0.1 + 2 * I);
}

static void close_panels_that_do_not_touch(void **state) {
    (void)state;
    const cq_piece flat = bent_piece(0, 0, 1, 0);
    const cq_piece bowed = bent_piece(0, 0.15, 1, -0.3);
    const cq_complex top = cq_piece_point(&bowed, 0.5) + 1e-6 * I;
    check_pair(bent_piece(1e-6 * I, 0, 1, 0), 6, flat, 6, 0.1 + 3 * I);
    check_pair(bent_piece(1.3 + 1e-6 * I, M_PI, 0.9, 0), 2, flat, 20, 1e-4 * I);
    check_pair(bent_piece(0.4 + 1e-6 * I, 0, 1e-4, 0), 9, flat, 3, 8 + 12 * I);
    check_pair(cq_piece_line(top - 0.3, top + 0.6), 5, bowed, 4, 0.1 + 9 * I);
    check_pair(bent_piece(top, 1.4, 0.5, 0.2), 12, bowed, 1, 2 + 2 * I);
    check_pair(bent_piece(-0.2 - 0.3 * I, 1.2, 0.8, 0), 3, bent_piece(-0.08, 0, 1, 0.3), 7, 5 * I);
}

static void tiny_panels_far_from_the_origin(void **state) {
    (void)state;
    const cq_complex corner = 3 + 2 * I;
    const cq_piece inner = bent_piece(corner, 1, 1e-13, 0);
    const cq_piece outer = bent_piece(inner.end, 1, 4e-13, 0);
    check_self(inner, 2, 0.1 + 5 * I);
    check_pair(inner, 1, outer, 2, 0.1 + 5 * I);
    check_pair(reversed(bent_piece(corner, 1.3, 0.9e-13, 0)), 3, inner, 1, 0.1 + 5 * I);
    check_pair(bent_piece(corner, 4, 1e-13, 0), 2, outer, 3, 0.1 + 5 * I);
    check_pair(inner, 1, bent_piece(corner + 0.2 * I, 1, 0.8, 0.2), 8, 0.1 + 5 * I);
}

static void panels_of_many_wavelengths(void **state) {
    (void)state;
    const cq_piece source = bent_piece(0, 0, 1, 0.2);
    const cq_complex weak = UNLESS_SANITIZED(0.3 + 300 * I, 0.3 + 70 * I);
    const cq_complex frequencies[] = {weak, 210 + 210 * I};
    for (size_t i = 0; i < CQ_COUNT_OF(frequencies); i++) {
        check_self(source, 3, frequencies[i]);
        check_pair(bent_piece(0, 2, 1, 0), 7, source, 2, frequencies[i]);
        check_pair(bent_piece(0.5 - 0.01 * I, 0, 0.7, 0), 2, source, 2, frequencies[i]);
        check_pair(bent_piece(3 * I, 1, 1, 0), 20, source, 20, frequencies[i]);
    }
}

/* The distances step through every class, end on and side by side. */
static void parted_panels_at_every_distance(void **state) {
    (void)state;
    bool reached[CQ_FAR_CLASSES + 1] = {false};
    double gap = 0.05;
    for (size_t i = 0; gap < 1e8; i++) {
        const cq_piece source = bent_piece(0, 0, 1, i % 3 ? 0 : 0.4);
        const cq_piece test =
            i % 2 ? bent_piece(-gap, M_PI, 1, 0) : bent_piece(-gap * I, 0, 0.9, i % 3 ? -0.3 : 0);
        const cq_hp_panel panel = cq_hp_panel_of(&source, 1, true, true);
        const double size = i % 5 < 2 ? fmin(30, 300 / gap) : 1 / (1 + gap);
        reached[cq_far_class(&panel, cabs(test.start) + cabs(test.start - source.end))] = true;
        check_pair(test, 1 + 7 * i % 20, source, 1 + 3 * i % 20, size * (0.01 + I));
        gap *= gap < 10 ? 1.2 : 2.5;
    }
    for (size_t i = 0; i <= CQ_FAR_CLASSES; i++) {
        assert_true(reached[i]);
    }
}

/* Without slopes the rules are coarser, and the layers are stored closer. */
static void walls_with_one_trace(void **state) {
    (void)state;
    const cq_piece test = bent_piece(0, 0.4, 0.5, 0.1);
    const cq_piece source = bent_piece(0, 0, 1, -0.2);
    for (size_t jumps = 0; jumps < 4; jumps++) {
        const cq_hp_panel panels[] = {cq_hp_panel_of(&test, 3, jumps % 2, !(jumps % 2)),
                                      cq_hp_panel_of(&source, 5, jumps / 2, !(jumps / 2))};
        check_panels(2, panels, 0.2 + 3 * I);
        if (jumps < 2) {
            check_panels(1, panels, 0.2 + 3 * I);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_reference_has_the_static_limit),
        cmocka_unit_test(a_panel_with_itself),
        cmocka_unit_test(touching_panels_at_any_angle_and_ratio),
        cmocka_unit_test(panels_that_meet_in_a_cusp),
        cmocka_unit_test(panels_that_meet_at_both_ends),
        cmocka_unit_test(close_panels_that_do_not_touch),
        cmocka_unit_test(tiny_panels_far_from_the_origin),
        cmocka_unit_test(panels_of_many_wavelengths),
        cmocka_unit_test(parted_panels_at_every_distance),
        cmocka_unit_test(walls_with_one_trace),
    };
    return cmocka_run_group_tests(tests, create_rules, release_rules);
}
