/* The layers between triangles, against independent quadrature and Green's identities. */
#include "solid_linears.h"

#include "base/gauss.h"
#include "bem/3d/near.h"

typedef struct layers {
    cq_complex of[CQ_LAYER_COUNT][3][3];
    double shift;
} layers;

static layers layers_in(const cq_pair_run *run, size_t place) {
    layers taken = {.shift = run->shifts[place]};
    for (int layer = 0; layer < CQ_LAYER_COUNT; layer++) {
        for (int ab = 0; ab < 9; ab++) {
            taken.of[layer][ab / 3][ab % 3] =
                cq_complex_of(run->real[layer][ab / 3][ab % 3][place],
                              run->imaginary[layer][ab / 3][ab % 3][place]);
        }
    }
    return taken;
}

static layers one_pair(cq_integrals *integrals, size_t test, size_t source, unsigned asked) {
    static cq_pair_run run;
    integrals->load(integrals, 1, &source);
    assert_ok(integrals->pairs(integrals, test, asked, &run, &error));
    return layers_in(&run, 0);
}

static layers layers_of(const cq_triangle pair[2], cq_frequency frequency) {
    CQ_SCRATCH(pool);
    return one_pair(integrals_on(&pool, 2, pair, frequency), 0, 1, ALL_LAYERS);
}

/* As [test][source]. */
static layers *all_pairs(cq_pool *pool, body shape, cq_frequency frequency) {
    cq_integrals *integrals = integrals_on(pool, shape.count, shape.panels, frequency);
    layers *matrix = room_for(pool, shape.count * shape.count, sizeof *matrix);
    cq_pair_run *run = room_for(pool, 1, sizeof *run);
    for (size_t first = 0; first < shape.count; first += CQ_RUN_PANELS) {
        const size_t count = cq_min(CQ_RUN_PANELS, shape.count - first);
        size_t sources[CQ_RUN_PANELS];
        for (size_t i = 0; i < count; i++) {
            sources[i] = first + i;
        }
        integrals->load(integrals, count, sources);
        for (size_t test = 0; test < shape.count; test++) {
            assert_ok(integrals->pairs(integrals, test, ALL_LAYERS, run, &error));
            for (size_t i = 0; i < count; i++) {
                matrix[test * shape.count + first + i] = layers_in(run, i);
            }
        }
    }
    return matrix;
}

/* Keeps a NaN, which fmax would drop. */
static double worse(double worst, double value) {
    return value > worst || isnan(value) ? value : worst;
}

static double difference(const layers *first, const layers *second, int layer) {
    double worst = 0;
    for (int ab = 0; ab < 9; ab++) {
        worst = worse(worst,
                      cabs(first->of[layer][ab / 3][ab % 3] - second->of[layer][ab / 3][ab % 3]));
    }
    return worst;
}

static double largest(const layers *entries, int layer) {
    return difference(entries, &(layers){0}, layer);
}

/* The reference triangle of Sauter and Schwab is 0 <= b <= a <= 1; `at` has both points. */
static void add_kernels(const cq_triangle pair[2], const cq_vec normals[2], cq_complex s,
                        const double at[4], double weight, layers *sum) {
    const double shapes[2][3] = {{1 - at[0], at[0] - at[1], at[1]},
                                 {1 - at[2], at[2] - at[3], at[3]}};
    const cq_vec between = cq_subtract(cq_triangle_point(&pair[0], shapes[0][1], shapes[0][2]),
                                       cq_triangle_point(&pair[1], shapes[1][1], shapes[1][2]));
    const double r = cq_norm(between);
    const cq_complex green = weight / (4 * M_PI * r) * cexp(-s * r);
    const cq_complex rate = green * (s + 1 / r) * (1 / r);
    for (int ab = 0; ab < 9; ab++) {
        const double product = shapes[0][ab / 3] * shapes[1][ab % 3];
        sum->of[CQ_SINGLE_LAYER][ab / 3][ab % 3] += product * green;
        sum->of[CQ_DOUBLE_LAYER][ab / 3][ab % 3] += product * cq_dot(between, normals[1]) * rate;
        sum->of[CQ_ADJOINT_LAYER][ab / 3][ab % 3] -= product * cq_dot(between, normals[0]) * rate;
    }
}

/* Their integrand on the unit cube, for triangles that share their first `shared` corners. */
static void add_sauter_schwab(const cq_triangle pair[2], int shared, cq_complex s,
                              const double at[4], double weight, layers *sum) {
    const cq_vec normals[2] = {unit_normal(&pair[0]), unit_normal(&pair[1])};
    const double x = at[0];
    const double a = at[1];
    const double b = at[2];
    const double c = at[3];
    if (shared == 0) {
        add_kernels(pair, normals, s, (double[]){x, x * a, b, b * c}, weight * x * b, sum);
        return;
    }
    const double ab = a * b;
    const double abc = ab * c;
    const double maps[3][7][5] = {{{b, 1, a, b, b * c}, {b, b, b * c, 1, a}},
                                  {{a * a, 1, a * c, 1 - ab, a - ab},
                                   {a * ab, 1, a, 1 - abc, ab - abc},
                                   {a * ab, 1 - ab, a - ab, 1, abc},
                                   {a * ab, 1 - abc, ab - abc, 1, a},
                                   {a * ab, 1 - abc, a - abc, 1, ab}},
                                  {{a * ab, 1, 1 - a + ab, 1 - abc, 1 - a},
                                   {a * ab, 1 - abc, 1 - a, 1, 1 - a + ab},
                                   {a * ab, 1, a - ab + abc, 1 - ab, a - ab},
                                   {a * ab, 1 - ab, a - ab, 1, a - ab + abc},
                                   {a * ab, 1 - abc, a - abc, 1, a - ab},
                                   {a * ab, 1, a - ab, 1 - abc, a - abc}}};
    for (const double(*map)[5] = maps[shared - 1]; (*map)[0] > 0; map++) {
        const double points[4] = {x * (*map)[1], x * (*map)[2], x * (*map)[3], x * (*map)[4]};
        add_kernels(pair, normals, s, points, weight * x * x * x * (*map)[0], sum);
    }
}

/* n x grad l runs against the opposite edge. */
static cq_vec curl_of(const cq_triangle *triangle, int corner) {
    return cq_scale(
        0.5 / cq_triangle_area(triangle),
        cq_subtract(triangle->corners[(corner + 1) % 3], triangle->corners[(corner + 2) % 3]));
}

static layers reference(const cq_triangle pair[2], int shared, cq_complex s) {
    enum { ORDER = 10 };
    double nodes[ORDER];
    double weights[ORDER];
    cq_gauss_legendre(ORDER, nodes, weights);
    const double areas = 4 * cq_triangle_area(&pair[0]) * cq_triangle_area(&pair[1]);
    layers sum = {0};
    for (int index = 0; index < ORDER * ORDER * ORDER * ORDER; index++) {
        double at[4];
        double weight = areas;
        for (int axis = 0, rest = index; axis < 4; axis++, rest /= ORDER) {
            at[axis] = nodes[rest % ORDER];
            weight *= weights[rest % ORDER];
        }
        add_sauter_schwab(pair, shared, s, at, weight, &sum);
    }
    cq_complex whole = 0;
    for (int ab = 0; ab < 9; ab++) {
        whole += sum.of[CQ_SINGLE_LAYER][ab / 3][ab % 3];
    }
    const double cosine = cq_dot(unit_normal(&pair[0]), unit_normal(&pair[1]));
    for (int ab = 0; ab < 9; ab++) {
        sum.of[CQ_HYPERSINGULAR][ab / 3][ab % 3] =
            s * s * cosine * sum.of[CQ_SINGLE_LAYER][ab / 3][ab % 3] +
            cq_dot(curl_of(&pair[0], ab / 3), curl_of(&pair[1], ab % 3)) * whole;
    }
    return sum;
}

/* Of size 1, with the second bent out of the first one's plane. */
static void draw_pair(int shared, double offset, uint64_t *seed, cq_triangle pair[2]) {
    pair[0] = (cq_triangle){{{0, 0, 0}, {1, 0, 0}, {0.4, 0.8, 0}}};
    pair[1] = (cq_triangle){{{0, 0, 0}, {-0.8, -0.3, 0.4}, {0.2, -0.7, 0.5}}};
    const cq_vec away = cq_add((cq_vec){-0.5, -0.5, 0.5}, cq_scale(0.5, draw_vec(seed)));
    for (int k = 0; k < 3; k++) {
        pair[0].corners[k] = cq_add(pair[0].corners[k], cq_scale(0.1, draw_vec(seed)));
        pair[1].corners[k] =
            k < shared ? pair[0].corners[k]
                       : cq_add(pair[1].corners[k], cq_add(cq_scale(0.1, draw_vec(seed)),
                                                           cq_scale(offset, cq_unit(away))));
    }
}

/* Relative to the first triangle's entries with itself: for the slopes, to half its mass matrix. */
static double pair_error(int shared, double offset, cq_complex s, uint64_t *seed) {
    cq_triangle pair[2];
    draw_pair(shared, offset, seed, pair);
    const layers found = layers_of(pair, plain(s));
    const layers expected = reference(pair, shared, s);
    const layers own = layers_of((cq_triangle[]){pair[0], pair[0]}, plain(s));
    double worst = 0;
    for (int layer = 0; layer < CQ_LAYER_COUNT; layer++) {
        const double size =
            layer < CQ_DOUBLE_LAYER ? largest(&own, layer) : cq_triangle_area(&pair[0]) / 12;
        worst = worse(worst, difference(&found, &expected, layer) / size);
    }
    return worst;
}

static void touching_pairs_match_sauter_and_schwab(void **state) {
    (void)state;
    uint64_t seed = 3;
    for (int trial = 0; trial < 3; trial++) {
        const int shared = 1 + trial % 3;
        assert_below(pair_error(shared, 0, 0.01, &seed), 3e-5);
        assert_below(pair_error(shared, 0, 0.1 + 2 * I, &seed), 3e-5);
        assert_below(pair_error(shared, 0, 2 + 5 * I, &seed), 3e-5);
    }
}

static void separate_pairs_match_gauss_rules(void **state) {
    (void)state;
    uint64_t seed = 5;
    for (int step = 0; step < 9; step++) {
        const double offset = 0.4 * pow(1.5, step);
        assert_below(pair_error(0, offset, 0.01, &seed), 3e-5);
        assert_below(pair_error(0, offset, 0.1 + I, &seed), 1e-4);
        assert_below(pair_error(0, offset, 0.1 + 2 * I, &seed), 3e-4);
    }
}

typedef struct residuals {
    double traces, fluxes;
} residuals;

/* For a linear u with the flux q, V q - K u = u / 2 and W u + K' q = q / 2. The first is tested on
 * each shape function, and the second on each vertex's hat. Errors are relative to the terms. */
static residuals calderon_errors(body shape) {
    CQ_SCRATCH(pool);
    const cq_vec slope = {0.48, -0.6, 0.64};
    const layers *matrix = all_pairs(&pool, shape, plain(1e-9));
    double(*hats)[2] = room_for(&pool, 3 * shape.count, sizeof *hats); /* residual, terms */
    residuals worst = {0};
    for (size_t row = 0; row < 3 * shape.count; row++) {
        const cq_triangle *test = &shape.panels[row / 3];
        const cq_vec origin = test->corners[row % 3];
        const double area = cq_triangle_area(test);
        double trace =
            -area / 8 * cq_dot(slope, cq_subtract(cq_triangle_center(test), origin)) - area / 6;
        size_t vertex = 0;
        while (cq_distance(shape.panels[vertex / 3].corners[vertex % 3], origin) > 0) {
            vertex++;
        }
        hats[vertex][0] -= area / 6 * cq_dot(slope, unit_normal(test));
        hats[vertex][1] += area / 6;
        for (size_t column = 0; column < 3 * shape.count; column++) {
            const cq_triangle *source = &shape.panels[column / 3];
            const layers *pair = &matrix[row / 3 * shape.count + column / 3];
            const double u = cq_dot(slope, cq_subtract(source->corners[column % 3], origin));
            const double q = cq_dot(slope, unit_normal(source));
            double entries[CQ_LAYER_COUNT];
            for (int layer = 0; layer < CQ_LAYER_COUNT; layer++) {
                entries[layer] = creal(pair->of[layer][row % 3][column % 3]);
            }
            trace += entries[CQ_SINGLE_LAYER] * q - entries[CQ_DOUBLE_LAYER] * (1 + u);
            hats[vertex][0] += entries[CQ_HYPERSINGULAR] * u + entries[CQ_ADJOINT_LAYER] * q;
            hats[vertex][1] += fabs(entries[CQ_HYPERSINGULAR] * u);
        }
        worst.traces = worse(worst.traces, fabs(trace) / (area / 6));
    }
    for (size_t vertex = 0; vertex < 3 * shape.count; vertex++) {
        worst.fluxes = worse(worst.fluxes, fabs(hats[vertex][0]) / (hats[vertex][1] + DBL_MIN));
    }
    return worst;
}

static double calderon_error(body shape) {
    const residuals errors = calderon_errors(shape);
    return worse(errors.traces, errors.fluxes);
}

static void closed_bodies_meet_calderons_identities(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    assert_below(calderon_error(box(&pool, 1, 0.8, 0.7)), 2e-5);
    assert_below(calderon_error(tube(&pool, 5, 1, 1)), 2e-5);
}

static void slivers_gaps_and_wedges_meet_them_too(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    for (int power = 3; power <= 6; power += 3) {
        const double thin = pow(10, -power);
        const cq_vec wedge[3] = {{0, 0, 0}, {1, 0, 0}, {0.7, thin, 0}};
        assert_below(calderon_error(box(&pool, 1, 0.8, thin)), 3e-4);
        assert_below(calderon_error(box(&pool, thin, 2 * thin, 1)), 3e-4);
        assert_below(calderon_error(prism(&pool, 3, wedge, 0.6)), 3e-4);
    }
    assert_below(calderon_error(tube(&pool, 6, 0.01, 1)), 2e-5);
}

static void graded_meshes_meet_them_too(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    assert_below(calderon_error(graded_tetrahedron(&pool, 6, 0.3)), 2e-5);
    assert_below(calderon_error(graded_tetrahedron(&pool, 4, 0.01)), 2e-5);
}

/* Halving one triangle leaves a vertex hanging on its neighbour's edge. */
static void hanging_vertices_meet_them_too(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    body shape = box(&pool, 1, 0.8, 0.7);
    const cq_triangle whole = shape.panels[0];
    const cq_vec middle = cq_triangle_point(&whole, 0.4, 0);
    shape.panels[0].corners[1] = middle;
    shape.panels[shape.count++] = (cq_triangle){{middle, whole.corners[1], whole.corners[2]}};
    assert_below(calderon_errors(shape).traces, 1e-4);
}

static void sums_match_the_single_layer_of_constants(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const cq_frequency frequency = plain(0.2 + 2 * I);
    const body shape = box(&pool, 1, 0.6, 0.01);
    const layers *matrix = all_pairs(&pool, shape, frequency);
    cq_near_work *work = room_for(&pool, 1, sizeof *work);
    cq_kernel *kernel = NULL;
    cq_near_work_prepare(work);
    assert_ok(cq_kernel_create(&pool, 3, 1, &kernel, &error));
    cq_kernel_tune(kernel, frequency, 0);
    for (size_t entry = 0; entry < shape.count * shape.count; entry++) {
        const cq_near_pair near = cq_near_pair_of(work, &shape.panels[entry / shape.count],
                                                  &shape.panels[entry % shape.count]);
        cq_complex sum = 0;
        for (int ab = 0; ab < 9; ab++) {
            sum += matrix[entry].of[CQ_SINGLE_LAYER][ab / 3][ab % 3];
        }
        assert_below(cabs(sum / cq_near_pair_integral(&near, kernel) - 1), 1e-4);
    }
}

/* More than one run of loose triangles, at all separations. */
static body cloud(cq_pool *pool) {
    body made = {CQ_RUN_PANELS + 11, room_for(pool, CQ_RUN_PANELS + 11, sizeof(cq_triangle))};
    uint64_t seed = 13;
    for (size_t t = 0; t < made.count; t++) {
        const cq_vec center = draw_vec(&seed);
        for (int k = 0; k < 3; k++) {
            made.panels[t].corners[k] = cq_add(center, cq_scale(0.15, draw_vec(&seed)));
        }
    }
    return made;
}

static void swapping_transposes_whatever_the_run(void **state) {
    (void)state;
    static const int swapped[] = {CQ_SINGLE_LAYER, CQ_HYPERSINGULAR, CQ_ADJOINT_LAYER,
                                  CQ_DOUBLE_LAYER};
    CQ_SCRATCH(pool);
    const cq_frequency frequency = {0.5 + 3 * I, 0.4 + 2.9 * I, 0.07, false};
    const body shape = cloud(&pool);
    const layers *matrix = all_pairs(&pool, shape, frequency);
    cq_integrals *integrals = integrals_on(&pool, shape.count, shape.panels, frequency);
    for (size_t test = 0; test < shape.count; test += 7) {
        for (size_t source = 0; source < shape.count; source++) {
            const layers *entries = &matrix[source * shape.count + test];
            for (int layer = 0; layer < CQ_LAYER_COUNT; layer++) {
                const layers alone = one_pair(integrals, test, source, 1U << layer);
                for (int ab = 0; ab < 9; ab++) {
                    assert_below(cabs(alone.of[layer][ab / 3][ab % 3] -
                                      entries->of[swapped[layer]][ab % 3][ab / 3]),
                                 1e-13 * largest(&matrix[0], CQ_HYPERSINGULAR));
                }
            }
        }
    }
}

static void constants_have_no_curl_and_planes_no_slopes(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const body shape = tube(&pool, 4, 0.1, 1);
    const layers *matrix = all_pairs(&pool, shape, plain(1e-12));
    for (size_t entry = 0; entry < shape.count * shape.count; entry++) {
        const layers *pair = &matrix[entry];
        for (int a = 0; a < 3; a++) {
            const cq_complex *row = pair->of[CQ_HYPERSINGULAR][a];
            assert_below(cabs(row[0] + row[1] + row[2]), 1e-13 * largest(pair, CQ_HYPERSINGULAR));
        }
        const cq_triangle *test = &shape.panels[entry / shape.count];
        if (cq_dot(unit_normal(test), unit_normal(&shape.panels[entry % shape.count])) > 0.999) {
            assert_below(largest(pair, CQ_DOUBLE_LAYER) + largest(pair, CQ_ADJOINT_LAYER),
                         1e-15 * cq_triangle_area(test));
        }
    }
}

/* A shift of m steps multiplies all layers by exp(-(exact_s - s) m step). */
static void pairs_are_shifted_by_their_least_distance(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const cq_frequency frequency = {0.5 + 3 * I, 0.4 + 2 * I, 0.07, false};
    const body shape = cloud(&pool);
    const layers *shifted = all_pairs(&pool, shape, frequency);
    const layers *unshifted = all_pairs(&pool, shape, plain(frequency.s));
    for (size_t entry = 0; entry < shape.count * shape.count; entry++) {
        cq_vec where;
        const double distance = cq_triangle_distance(&shape.panels[entry / shape.count],
                                                     &shape.panels[entry % shape.count], &where);
        const double shift = cq_whole_steps(distance, frequency.shift_step);
        assert_near(shifted[entry].shift, shift, 1e-14);
        const cq_complex factor = cexp((frequency.s - frequency.exact_s) * shift);
        for (int layer = 0; layer < CQ_LAYER_COUNT; layer++) {
            assert_below(
                cabs(shifted[entry].of[layer][0][1] - factor * unshifted[entry].of[layer][0][1]),
                1e-13);
        }
    }
}

/* As |s| h grows, 2 s V and 2 W / s tend to the mass matrix, and the slopes to 0. The damping
 * of the shifts silences opposite faces. */
static void high_frequencies_leave_the_mass_matrix(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const body shape = box(&pool, 1, 0.8, 0.7);
    const cq_complex frequencies[] = {300, 200 + 900 * I, 1e6};
    for (size_t f = 0; f < CQ_COUNT_OF(frequencies); f++) {
        const cq_complex s = frequencies[f];
        const cq_complex factors[CQ_LAYER_COUNT] = {2 * s, 2 / s, 2, 2};
        const layers *matrix = all_pairs(&pool, shape, (cq_frequency){s, 30, 0.01, false});
        for (size_t entry = 0; entry < shape.count * shape.count; entry++) {
            const double mass = cq_triangle_area(&shape.panels[entry / shape.count]) / 12;
            const bool own = entry / shape.count == entry % shape.count;
            for (int at = 0; at < 9 * CQ_LAYER_COUNT; at++) {
                const int layer = at / 9;
                const int a = at % 9 / 3;
                const double limit = own && layer < CQ_DOUBLE_LAYER ? 1 + (a == at % 3) : 0;
                assert_below(
                    cabs(factors[layer] * matrix[entry].of[layer][a][at % 3] / mass - limit), 0.2);
            }
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(touching_pairs_match_sauter_and_schwab),
        cmocka_unit_test(separate_pairs_match_gauss_rules),
        cmocka_unit_test(closed_bodies_meet_calderons_identities),
        cmocka_unit_test(slivers_gaps_and_wedges_meet_them_too),
        cmocka_unit_test(graded_meshes_meet_them_too),
        cmocka_unit_test(hanging_vertices_meet_them_too),
        cmocka_unit_test(sums_match_the_single_layer_of_constants),
        cmocka_unit_test(swapping_transposes_whatever_the_run),
        cmocka_unit_test(constants_have_no_curl_and_planes_no_slopes),
        cmocka_unit_test(pairs_are_shifted_by_their_least_distance),
        cmocka_unit_test(high_frequencies_leave_the_mass_matrix),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
