/* The field of linear densities on triangles, against Green's representation and subdivision. */
#include "solid_linears.h"

#include "base/gauss.h"

static cq_complex field_at(cq_integrals *integrals, cq_layer_densities densities, cq_vec point) {
    cq_complex value;
    assert_ok(integrals->field(integrals, densities, 1, &point, &value, &error));
    return value;
}

static const cq_vec SLOPE = {0.48, -0.6, 0.64};

/* The traces of the harmonic 1 + SLOPE . x, whose field is minus that inside and 0 outside. */
static cq_layer_densities linear_traces(cq_pool *pool, body shape) {
    cq_complex *jumps = room_for(pool, 3 * shape.count, sizeof *jumps);
    cq_complex *fluxes = room_for(pool, 3 * shape.count, sizeof *fluxes);
    for (size_t i = 0; i < 3 * shape.count; i++) {
        jumps[i] = 1 + cq_dot(SLOPE, shape.panels[i / 3].corners[i % 3]);
        fluxes[i] = cq_dot(SLOPE, unit_normal(&shape.panels[i / 3]));
    }
    return (cq_layer_densities){jumps, fluxes};
}

/* On rays from the middle of a convex body through its faces, edges and vertices. */
static void check_representation(body shape, int nearest_power) {
    CQ_SCRATCH(pool);
    cq_integrals *integrals = integrals_on(&pool, shape.count, shape.panels, plain(1e-9));
    const cq_layer_densities traces = linear_traces(&pool, shape);
    cq_vec middle = {0, 0, 0};
    for (size_t t = 0; t < shape.count; t++) {
        middle =
            cq_add(middle, cq_scale(1 / (double)shape.count, cq_triangle_center(&shape.panels[t])));
    }
    const double places[][2] = {{0.3, 0.2}, {0.4, 0},     {0.5, 0.5},
                                {1, 0},     {1e-9, 2e-9}, {1e-6, 0.3}};
    for (size_t t = 0; t < shape.count; t++) {
        for (size_t p = 0; p < CQ_COUNT_OF(places); p++) {
            const cq_vec wall = cq_triangle_point(&shape.panels[t], places[p][0], places[p][1]);
            for (int power = 1; power <= nearest_power; power += 2) {
                const cq_vec step = cq_scale(pow(10, -power), cq_subtract(middle, wall));
                const cq_vec inside = cq_add(wall, step);
                assert_below(cabs(field_at(integrals, traces, inside) + 1 + cq_dot(SLOPE, inside)),
                             1e-5);
                assert_below(cabs(field_at(integrals, traces, cq_subtract(wall, step))), 1e-5);
            }
        }
    }
}

static void greens_representation_holds_up_to_the_wall(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    check_representation(box(&pool, 1, 0.8, 0.7), 9);
    check_representation(box(&pool, 1, 0.8, 1e-3), 7);
    check_representation(box(&pool, 1e-5, 2e-5, 1), 5);
    check_representation(tube(&pool, 12, 0.02, 1), 7);
    check_representation(graded_tetrahedron(&pool, 4, 0.01), 7);
}

/* Through several batches and all three rules, for many points at once. */
static void greens_representation_holds_round_a_ring(void **state) {
    (void)state;
    enum { POINTS = 200 };
    CQ_SCRATCH(pool);
    const body shape = ring(&pool, 13);
    cq_integrals *integrals = integrals_on(&pool, shape.count, shape.panels, plain(1e-9));
    uint64_t seed = 7;
    cq_vec points[POINTS];
    cq_complex values[POINTS];
    for (int p = 0; p < POINTS; p++) {
        const cq_vec core = {cos(p), sin(p), 0};
        points[p] = cq_add(core, cq_scale(p % 2 ? 0.35 : 0.41 + 0.15 * draw(&seed),
                                          cq_unit((cq_vec){core.x, core.y, 5 * draw(&seed) - 2})));
    }
    assert_ok(
        integrals->field(integrals, linear_traces(&pool, shape), POINTS, points, values, &error));
    for (int p = 0; p < POINTS; p++) {
        assert_below(cabs(values[p] + (p % 2) * (1 + cq_dot(SLOPE, points[p]))), 2e-5);
    }
}

typedef struct source {
    cq_triangle triangle;
    cq_complex jumps[3], fluxes[3];
} source;

static cq_complex gauss_field(const source *part, cq_vec normal, cq_complex s, cq_vec point) {
    enum { ORDER = 6 };
    double nodes[ORDER];
    double weights[ORDER];
    cq_gauss_legendre(ORDER, nodes, weights);
    cq_complex sum = 0;
    for (int q = 0; q < ORDER * ORDER; q++) {
        const double a = nodes[q / ORDER];
        const double shapes[3] = {1 - a, a * (1 - nodes[q % ORDER]), a * nodes[q % ORDER]};
        const cq_vec between =
            cq_subtract(point, cq_triangle_point(&part->triangle, shapes[1], shapes[2]));
        const double r = cq_norm(between);
        const cq_complex green = weights[q / ORDER] * weights[q % ORDER] * a / r * cexp(-s * r);
        const cq_complex rate = (s + 1 / r) * (cq_dot(between, normal) / r);
        for (int b = 0; b < 3; b++) {
            sum += shapes[b] * green * (rate * part->jumps[b] - part->fluxes[b]);
        }
    }
    return sum * cq_triangle_area(&part->triangle) / (2 * M_PI);
}

/* Halves the longest edge until each part is far away. */
static cq_complex halved_field(const source *part, cq_vec normal, cq_complex s, cq_vec point) {
    const cq_vec *corners = part->triangle.corners;
    const double size = cq_triangle_diameter(&part->triangle);
    if (cq_distance(point, cq_triangle_center(&part->triangle)) > 1.5 * size) {
        return gauss_field(part, normal, s, point);
    }
    int k = 0;
    while (cq_distance(corners[k], corners[(k + 1) % 3]) < size) {
        k++;
    }
    const int next = (k + 1) % 3;
    cq_complex sum = 0;
    for (int side = 0; side < 2; side++) {
        source half = *part;
        const int moving = side ? next : k;
        half.triangle.corners[moving] = cq_scale(0.5, cq_add(corners[k], corners[next]));
        half.jumps[moving] = (part->jumps[k] + part->jumps[next]) / 2;
        half.fluxes[moving] = (part->fluxes[k] + part->fluxes[next]) / 2;
        sum += halved_field(&half, normal, s, point);
    }
    return sum;
}

/* Relative to the densities, and for a sliver seen from afar to its width. */
static void check_waves(cq_vec apex, cq_frequency frequency, double bound) {
    CQ_SCRATCH(pool);
    const source whole = {
        {{{0, 0, 0}, {1, 0, 0}, apex}}, {1, 0.3 - I, 0.5 * I}, {0.2 + I, -0.7, 1 - 0.4 * I}};
    cq_integrals *integrals = integrals_on(&pool, 1, &whole.triangle, frequency);
    uint64_t seed = 11;
    for (int trial = 0; trial < 64; trial++) {
        const double u = draw(&seed);
        const cq_vec wall = cq_triangle_point(&whole.triangle, u, trial % 2 ? (1 - u) / 3 : 0);
        const double step = trial < 24 ? pow(0.45, trial) : 0.3 * (trial - 23);
        const cq_vec point = cq_add(wall, cq_scale(step, cq_unit(draw_vec(&seed))));
        const double distance = cq_distance(point, cq_triangle_nearest(&whole.triangle, point));
        const double shift =
            frequency.shift_step > 0 ? cq_whole_steps(distance, frequency.shift_step) : 0;
        const cq_complex expected = cexp((frequency.s - frequency.exact_s) * shift) *
                                    halved_field(&whole, (cq_vec){0, 0, 1}, frequency.s, point);
        const cq_complex found =
            field_at(integrals, (cq_layer_densities){whole.jumps, NULL}, point) +
            field_at(integrals, (cq_layer_densities){NULL, whole.fluxes}, point);
        assert_below(cabs(found - expected), bound * fmin(1, apex.y / distance));
    }
}

static void waves_match_subdivision(void **state) {
    (void)state;
    const cq_vec apexes[] = {{0.4, 0.8, 0}, {1, 0.01, 0}, {0.45, 1e-3, 0}};
    for (size_t k = 0; k < CQ_COUNT_OF(apexes); k++) {
        check_waves(apexes[k], plain(0.01 + 0.02 * I), 3e-6);
        check_waves(apexes[k], plain(0.1 + 2 * I), 1e-3);
        check_waves(apexes[k], (cq_frequency){0.3 + I, 0.2 + 0.7 * I, 0.07, false}, 1e-4);
    }
}

/* Just off a face only the jump is left, and nothing grows beside it. */
static void high_frequencies_stay_bounded(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const cq_triangle triangle = {{{0, 0, 0}, {1, 0, 0}, {0.4, 0.8, 0}}};
    const cq_complex ones[3] = {1, 1, 1};
    cq_integrals *integrals =
        integrals_on(&pool, 1, &triangle, (cq_frequency){500 + 300 * I, 1, 0.01, false});
    const cq_layer_densities densities = {ones, NULL};
    assert_below(cabs(field_at(integrals, densities, (cq_vec){0.4, 0.3, 1e-9}) - 0.5), 1e-5);
    for (int step = 1; step < 100; step++) {
        const cq_vec beside = {0.5, -0.013 * step * step, 0.003 * step};
        assert_below(cabs(field_at(integrals, densities, beside)), 0.5);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(greens_representation_holds_up_to_the_wall),
        cmocka_unit_test(greens_representation_holds_round_a_ring),
        cmocka_unit_test(waves_match_subdivision),
        cmocka_unit_test(high_frequencies_stay_bounded),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
