/* The field of linear densities in 2D. */
#include "plane_layers.h"

static cq_complex field_at(cq_integrals *integrals, cq_layer_densities densities, cq_complex z) {
    const cq_vec point = cq_plane_vec(z);
    cq_complex value;
    assert_ok(integrals->field(integrals, densities, 1, &point, &value, &error));
    return value;
}

/* Times e^(s skipped). */
static cq_complex field_of_arc(const arc *source, const cq_complex *jumps, const cq_complex *fluxes,
                               cq_complex z, cq_complex s, double skipped) {
    const double foot = arc_foot(source, z - source->anchor);
    const cq_complex apart = z - source->anchor - arc_chord(source, 0, foot);
    const layer_values found = integrals_at(source, foot, apart, 0, s, skipped);
    cq_complex sum = 0;
    for (int b = 0; b < 2; b++) {
        sum += jumps[b] * found.of[CQ_DOUBLE_LAYER][0][b] -
               fluxes[b] * found.of[CQ_SINGLE_LAYER][0][b];
    }
    return sum;
}

static void one_panel_s_field_holds_up_to_it_and_its_ends(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const arc bent = {0, 0.4, 0.39, 0, 1};
    const cq_piece panel = arc_piece(&bent);
    cq_integrals *integrals = integrals_on(&pool, 1, &panel);
    const cq_complex frequencies[] = {1e-5 + 1e-4 * I, 0.1 + 0.5 * I, 0.001 + 9 * I, 0.1 + 300 * I,
                                      200 + 100 * I};
    const double heights[] = {1e-9, -1e-9, 1e-4, -0.2, 0.3, 1.5, 6, -70};
    const double places[] = {-1e-9, 0, 2e-9, 0.21, 0.5, 0.99, 1.3};
    const cq_complex jumps[3] = {1, 0.3 - I};
    const cq_complex none[3] = {0};
    for (size_t k = 0; k < CQ_COUNT_OF(frequencies); k++) {
        const cq_complex s = frequencies[k];
        const cq_complex fluxes[3] = {(1 + s) * I, -1 - s};
        integrals->tune(integrals, (cq_frequency){s, s});
        for (size_t i = 0; i < CQ_COUNT_OF(heights) * CQ_COUNT_OF(places); i++) {
            const double at = places[i % CQ_COUNT_OF(places)];
            const cq_complex z =
                arc_point(&bent, at) + heights[i / CQ_COUNT_OF(places)] * arc_normal(&bent, at);
            assert_below(cabs(field_at(integrals, (cq_layer_densities){jumps, NULL}, z) -
                              field_of_arc(&bent, jumps, none, z, s, 0)),
                         3e-10);
            assert_below(cabs(field_at(integrals, (cq_layer_densities){NULL, fluxes}, z) -
                              field_of_arc(&bent, none, fluxes, z, s, 0)),
                         3e-10);
        }
    }
}

/* Gauss's integral. The terms in s^2 log s are far under the bound. */
static void the_double_layer_of_one_steps_at_the_boundary(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    enum { COUNT = 100 };
    arc arcs[COUNT];
    cq_piece panels[COUNT];
    cq_complex ones[3 * COUNT];
    fill_circle(COUNT, arcs, panels);
    for (size_t i = 0; i < CQ_COUNT_OF(ones); i++) {
        ones[i] = 1;
    }
    cq_integrals *integrals = integrals_on(&pool, COUNT, panels);
    integrals->tune(integrals, (cq_frequency){1e-7, 1e-7});
    const double spacing = 2 * M_PI / COUNT;
    const double heights[] = {1e-9, -1e-9, 1e-5, -1e-5, 0.4, -3, 8, -15, 300};
    const double places[] = {0, 1e-9, -1e-9, 7 - 3e-9, 7, 7.5, 64.01};
    for (size_t i = 0; i < CQ_COUNT_OF(heights) * CQ_COUNT_OF(places); i++) {
        const double height = heights[i / CQ_COUNT_OF(places)] * spacing;
        const cq_complex z = (1 + height) * cexp(I * spacing * places[i % CQ_COUNT_OF(places)]);
        assert_below(cabs(field_at(integrals, (cq_layer_densities){ones, NULL}, z) + (height < 0)),
                     3e-10);
    }
}

/* As s goes to 0, S du/dn - D u is u inside and 0 outside for u = (1 + x) y, whose trace and flux
 * are linear on each side. The smallest panels are 1e-9 long. */
static void green_s_representation_holds_on_a_graded_square(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    enum { SIDE = 40, COUNT = 4 * SIDE };
    const cq_complex corners[] = {0, 1, 1 + I, I, 0};
    cq_piece panels[COUNT];
    cq_complex jumps[3 * COUNT];
    cq_complex fluxes[3 * COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        const cq_complex along = corners[i / SIDE + 1] - corners[i / SIDE];
        cq_complex ends[2];
        for (size_t b = 0; b < 2; b++) {
            ends[b] = corners[i / SIDE] + along * pow((double)(i % SIDE + b) / SIDE, 5.6);
            jumps[3 * i + b] = (1 + creal(ends[b])) * cimag(ends[b]);
            fluxes[3 * i + b] = cq_plane_dot(cimag(ends[b]) + I * (1 + creal(ends[b])), -I * along);
        }
        panels[i] = cq_piece_line(ends[0], ends[1]);
    }
    cq_integrals *integrals = integrals_on(&pool, COUNT, panels);
    integrals->tune(integrals, (cq_frequency){1e-7, 1e-7});
    const cq_complex points[] = {0.5 + 0.5 * I,
                                 0.9 + 0.03 * I,
                                 1e-9 + 1e-10 * I,
                                 1 + I - 1e-9 * (1 + I),
                                 1 - 1e-10 + 0.7 * I,
                                 0.3 + (1 + 1e-10) * I,
                                 1 + I + 1e-9,
                                 -2,
                                 30 * I};
    for (size_t i = 0; i < CQ_COUNT_OF(points); i++) {
        const cq_complex z = points[i];
        const double inside = i < 5 ? (1 + creal(z)) * cimag(z) : 0;
        assert_below(cabs(field_at(integrals, (cq_layer_densities){jumps, fluxes}, z) + inside),
                     1e-9);
    }
}

/* With and without shifts, and so by panels and by clusters. */
static void rough_densities_give_the_sum_over_their_panels(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    enum { COUNT = 500 };
    static arc arcs[COUNT];
    static cq_piece panels[COUNT];
    static cq_complex jumps[3 * COUNT];
    static cq_complex fluxes[3 * COUNT];
    fill_circle(COUNT, arcs, panels);
    for (size_t i = 0; i < CQ_COUNT_OF(jumps); i++) {
        jumps[i] = 1 + cexp(I * (double)(i * i));
        fluxes[i] = 5 * cexp(I * (double)(i * i * i));
    }
    cq_integrals *integrals = integrals_on(&pool, COUNT, panels);
    const cq_frequency frequencies[] = {{0.1 + I, 0.1 + I},
                                        {0.01 + 20 * I, 0.01 + 20 * I},
                                        {40 + 150 * I, 40 + 150 * I},
                                        {60 + 9 * I, 0.5 + 8 * I, 0.11}};
    for (size_t k = 0; k < CQ_COUNT_OF(frequencies); k++) {
        const cq_frequency frequency = frequencies[k];
        integrals->tune(integrals, frequency);
        for (int j = 1; j <= 9; j++) {
            const cq_complex z = 0.041 * j * j * cexp(I * j);
            cq_complex expected = 0;
            for (size_t i = 0; i < COUNT; i++) {
                const double gap =
                    cq_segment_distance(panels[i].start, panels[i].end, z) - panels[i].bulge;
                const double shift =
                    frequency.shift_step ? cq_whole_steps(gap, frequency.shift_step) : 0;
                expected +=
                    cexp(-frequency.exact_s * shift) *
                    field_of_arc(&arcs[i], jumps + 3 * i, fluxes + 3 * i, z, frequency.s, shift);
            }
            assert_below(
                cabs(field_at(integrals, (cq_layer_densities){jumps, fluxes}, z) - expected),
                3e-10);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_panel_s_field_holds_up_to_it_and_its_ends),
        cmocka_unit_test(the_double_layer_of_one_steps_at_the_boundary),
        cmocka_unit_test(green_s_representation_holds_on_a_graded_square),
        cmocka_unit_test(rough_densities_give_the_sum_over_their_panels),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
