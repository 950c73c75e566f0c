/* The 3D Galerkin method: shifts, blocks, and solves at one frequency. */
#include <stdlib.h>

#include "solid_galerkin.h"

#include "bem/3d/single_layer.h"

void zgesv_(const int *order, const int *right_sides, cq_complex *matrix, const int *stride,
            int *pivots, cq_complex *solution, const int *solution_stride, int *info);

/* Outside a body, the data of a source inside it give back that source's field. */
static double source_error(const cq_shape *shape, size_t panels, cq_vec source, cq_vec probe) {
    CQ_SCRATCH(pool);
    const cq_complex s = 0.5 + 2 * I;
    const cq_equation *equation = equation_on(&pool, shape, panels);
    const cq_frequency frequency = unshifted(s);
    const int order = (int)equation->basis->count;
    cq_complex *density = room_for(&pool, equation->data.count, sizeof *density);
    for (size_t i = 0; i < equation->data.count * equation->data.width; i++) {
        const cq_trace *trace = &equation->data.traces[i];
        density[i / equation->data.width] += trace->value * green(s, trace->point, source);
    }
    int info;
    zgesv_(&order, &(int){1}, whole_matrix(&pool, equation, frequency), &order,
           room_for(&pool, equation->data.count, sizeof(int)), density, &order, &info);
    assert_int_equal(info, 0);
    const cq_complex value = field_at(equation, frequency, density, probe);
    return cabs(value / green(s, probe, source) - 1);
}

static void a_source_inside_is_recovered(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const cq_shape *ball = ellipsoid_of(&pool, (cq_vec){1, 1, 1}, CQ_UNPLACED);
    const cq_shape *cube = surface_of(&pool, mesh_of(&pool, CUBE), moved(-0.5, -0.5, -0.5));
    const cq_vec source = {0.1, -0.05, 0.15};
    const cq_vec probe = {2, 1, -1};
    const double on_ball = source_error(ball, 720, source, probe);
    assert_below(on_ball, 3e-4);
    assert_below(on_ball, source_error(ball, 180, source, probe) / 6);
    assert_below(source_error(ball, 320, source, (cq_vec){0.6, 0, 0.8}), 1e-2);
    const double on_cube = source_error(cube, 768, source, probe);
    assert_below(on_cube, 1e-3);
    assert_below(on_cube, source_error(cube, 192, source, probe) / 5);
    const cq_shape *torus = surface_of(&pool, torus_mesh(&pool, 10), CQ_UNPLACED);
    assert_below(source_error(torus, 0, (cq_vec){1, 0, 0}, (cq_vec){0, 0, 0}), 3e-3);
}

/* With s = 0 an entry is positive but for the phase exact_s shift, which gives the shift away. */
static double shift_in(cq_complex value) {
    return -carg(value);
}

static void shifts_come_from_true_distances(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const double step = 0.1 / 8; /* the plate's distances along its sides are multiples of it */
    const cq_placement placement = {{0.1, 0.1, 0.1}, {0, 0, 30}, {3, 0, 0}};
    const cq_shape *shapes[] = {surface_of(&pool, mesh_of(&pool, SQUARE), placement),
                                surface_of(&pool, torus_mesh(&pool, 5), placement)};
    const cq_frequency frequency = (cq_frequency){1e-12, I, step};
    for (size_t which = 0; which < 2; which++) {
        const cq_equation *equation = equation_on(&pool, shapes[which], 128);
        const size_t count = equation->basis->count;
        const cq_complex *matrix = whole_matrix(&pool, equation, frequency);
        for (size_t i = 0; i < count * count; i++) {
            const cq_triangle row = panel_of(equation, i % count);
            const cq_triangle column = panel_of(equation, i / count);
            cq_vec where;
            assert_near(shift_in(matrix[i]),
                        cq_whole_steps(cq_triangle_distance(&row, &column, &where), step), 1e-9);
        }
        cq_complex *density = room_for(&pool, count, sizeof *density);
        density[7] = 1;
        const cq_triangle source = panel_of(equation, 7);
        for (size_t i = 0; i < equation->residual_points.count; i++) {
            const cq_vec point = equation->residual_points.traces[i].point;
            assert_near(
                shift_in(field_at(equation, frequency, density, point)),
                cq_whole_steps(cq_distance(point, cq_triangle_nearest(&source, point)), step),
                1e-9);
        }
    }
}

/* No pair of sampled points is nearer, and some pair is nearly as near. */
static void triangle_distances_are_least(void **state) {
    (void)state;
    enum { PARTS = 20, SIDE = PARTS + 1 };
    uint64_t seed = 5;
    for (int trial = 0; trial < 100; trial++) {
        cq_triangle pair[2];
        for (int i = 0; i < 6; i++) {
            pair[i / 3].corners[i % 3] = draw_vec(&seed);
        }
        double sampled = INFINITY;
        for (int i = 0; i < SIDE * SIDE; i++) {
            for (int j = 0; j < SIDE * SIDE && i / SIDE + i % SIDE <= PARTS; j++) {
                const div_t a = div(i, SIDE);
                const div_t b = div(j, SIDE);
                if (b.quot + b.rem <= PARTS) {
                    sampled =
                        fmin(sampled, cq_distance(cq_triangle_point(&pair[0], 1.0 * a.quot / PARTS,
                                                                    1.0 * a.rem / PARTS),
                                                  cq_triangle_point(&pair[1], 1.0 * b.quot / PARTS,
                                                                    1.0 * b.rem / PARTS)));
                }
            }
        }
        cq_vec where;
        const double distance = cq_triangle_distance(&pair[0], &pair[1], &where);
        assert_below(distance, sampled + 1e-15);
        assert_below(sampled * sampled, distance * distance + 0.01);
    }
}

static void any_block_is_part_of_the_whole(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const cq_equation *equation =
        equation_on(&pool, surface_of(&pool, mesh_of(&pool, CUBE), CQ_UNPLACED), 192);
    size_t rows[96];
    size_t columns[64];
    for (size_t i = 0; i < 96; i++) {
        rows[i] = (58 * i + 1) % 192;
        columns[i % 64] = 189 - 3 * (i % 64);
    }
    const cq_block block = {96, 64, rows, columns, room_for(&pool, 6400, sizeof(cq_complex)), 100};
    const cq_complex frequencies[] = {1 + 3 * I, 2 + 40 * I, 1e5 + 1e6 * I};
    for (size_t f = 0; f < CQ_COUNT_OF(frequencies); f++) {
        const cq_frequency frequency = (cq_frequency){frequencies[f], 1 + 2 * I, 0.125};
        const cq_complex *matrix = whole_matrix(&pool, equation, frequency);
        /* The second call works from what the first kept. */
        fill(equation, (cq_frequency){1, 1, 0.125}, &block);
        fill(equation, frequency, &block);
        for (size_t i = 0; i < block.row_count * block.column_count; i++) {
            const cq_complex entry = block.entries[i / 96 * 100 + i % 96];
            assert_below(cabs(entry - matrix[columns[i / 96] * 192 + rows[i % 96]]),
                         1e-13 * cabs(matrix[0]));
            assert_below(cabs(entry), 1.001 * cabs(matrix[0]));
        }
    }
    fill(equation, unshifted(1), &(cq_block){0});
    assert_tight_boxes(equation, 1.5 * equation->basis->panel_size);
}

/* Near integrals and true distances alone read a facet's corners. With those moved, an entry stays
 * right only if what it needs has been kept. */
static void no_block_displaces_what_another_cached(void **state) {
    (void)state;
    enum { COUNT = 192, PARTS = 3, SIZE = COUNT / PARTS };
    CQ_SCRATCH(pool);
    cq_obstacle cube = {.shape = surface_of(&pool, mesh_of(&pool, CUBE), CQ_UNPLACED)};
    const cq_scene scene = {3, .wave_speed = 1, .obstacle_count = 1, .obstacles = &cube};
    const cq_frequency frequency = {1 + 3 * I, 1 + 2 * I, 0.125};
    const cq_complex *whole = whole_matrix(&pool, equation_on(&pool, cube.shape, COUNT), frequency);
    const cq_constants3d *constants = NULL;
    cq_kernel *kernel = NULL;
    cq_operator *used = NULL;
    cq_operator *fresh = NULL;
    assert_ok(cq_kernel_create(&pool, 3, 1, &kernel, &error));
    assert_ok(cq_constants3d_create(&pool, &scene, (cq_foci){0}, COUNT, &constants, &error));
    assert_ok(cq_single_layer3d_create(&pool, constants, kernel, &used, &error));
    assert_ok(cq_single_layer3d_create(&pool, constants, kernel, &fresh, &error));
    size_t rows[COUNT];
    size_t columns[COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        rows[i] = 35 * i % COUNT;
        columns[i] = COUNT - 1 - i;
    }
    cq_complex *entries = room_for(&pool, (size_t)COUNT * COUNT, sizeof *entries);
    for (size_t part = 0; part < (size_t)PARTS * PARTS; part++) {
        const cq_block block = {
            SIZE, SIZE, rows + part % PARTS * SIZE, columns + part / PARTS * SIZE, entries, SIZE};
        assert_ok(used->fill(used, (cq_frequency){2, 2, 0.125}, &block, &error));
    }
    for (size_t i = 0; i < COUNT; i++) {
        ((cq_facet *)constants->facets)[i].triangle.corners[0].x += 0.01 * (double)(i % 7);
    }
    const cq_block all = {COUNT, COUNT, columns, rows, entries, COUNT};
    double errors[2] = {0, 0};
    for (int which = 0; which < 2; which++) {
        cq_operator *matrix = which ? fresh : used;
        assert_ok(matrix->fill(matrix, frequency, &all, &error));
        for (size_t i = 0; i < (size_t)COUNT * COUNT; i++) {
            const cq_complex expected = whole[rows[i / COUNT] * COUNT + columns[i % COUNT]];
            errors[which] = fmax(errors[which], cabs(entries[i] - expected) / cabs(whole[0]));
        }
    }
    assert_below(errors[0], 1e-13);
    assert_true(errors[1] > 1e-2);
}

static void panels_are_shared_by_area(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    cq_obstacle obstacles[] = {{.shape = surface_of(&pool, torus_mesh(&pool, 10), CQ_UNPLACED)},
                               {.shape = ellipsoid_of(&pool, (cq_vec){1, 1, 1}, moved(5, 0, 0))}};
    const cq_scene scene = {3, .wave_speed = 1, .obstacle_count = 2, .obstacles = obstacles};
    const size_t cases[][2] = {{0, 620}, {900, 900}, {2000, 2000}};
    for (size_t i = 0; i < CQ_COUNT_OF(cases); i++) {
        const cq_constants3d *constants = NULL;
        assert_ok(
            cq_constants3d_create(&pool, &scene, (cq_foci){0}, cases[i][0], &constants, &error));
        assert_in_range(constants->basis.count, cases[i][1], cases[i][1] + 4);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_source_inside_is_recovered),
        cmocka_unit_test(shifts_come_from_true_distances),
        cmocka_unit_test(triangle_distances_are_least),
        cmocka_unit_test(any_block_is_part_of_the_whole),
        cmocka_unit_test(no_block_displaces_what_another_cached),
        cmocka_unit_test(panels_are_shared_by_area),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
