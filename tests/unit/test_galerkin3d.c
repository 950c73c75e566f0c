/* The 3D Galerkin method: shifts, blocks, and solves at one frequency. */
#include <stdlib.h>

#include "triangle_space.h"

void zgesv_(const int *order, const int *right_sides, cq_complex *matrix, const int *stride,
            int *pivots, cq_complex *solution, const int *solution_stride, int *info);

/* Outside a body, the data of a source inside it give back that source's field. */
static double source_error(const cq_shape *shape, size_t panels, cq_vec source, cq_vec probe) {
    CQ_SCRATCH(pool);
    const cq_complex s = 0.5 + 2 * I;
    cq_space *space = triangle_space_of(&pool, shape, panels);
    cq_kernel *kernel = plain_kernel(&pool, s);
    const int order = (int)space->unknown_count;
    cq_complex *density = room_for(&pool, space->row_count, sizeof *density);
    for (size_t i = 0; i < space->row_count * space->traces_per_row; i++) {
        const cq_trace *trace = &space->row_traces[i];
        density[i / space->traces_per_row] += trace->value * green(s, trace->point, source);
    }
    int info;
    zgesv_(&order, &(int){1}, whole_matrix(&pool, space, kernel), &order,
           room_for(&pool, space->row_count, sizeof(int)), density, &order, &info);
    assert_int_equal(info, 0);
    cq_complex value;
    assert_ok(space->operations->field(space, kernel, density, 1, &probe, &value, &error));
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
    cq_kernel *kernel = kernel_at(&pool, (cq_frequency){1e-12, I, step});
    for (size_t which = 0; which < 2; which++) {
        cq_space *space = triangle_space_of(&pool, shapes[which], 128);
        const size_t count = space->unknown_count;
        const cq_complex *matrix = whole_matrix(&pool, space, kernel);
        for (size_t i = 0; i < count * count; i++) {
            const cq_triangle row = panel_of(space, i % count);
            const cq_triangle column = panel_of(space, i / count);
            cq_vec where;
            assert_near(shift_in(matrix[i]),
                        cq_whole_steps(cq_triangle_distance(&row, &column, &where), step), 1e-9);
        }
        cq_complex *density = room_for(&pool, count, sizeof *density);
        cq_complex *values = room_for(&pool, space->check_count, sizeof *values);
        density[7] = 1;
        assert_ok(space->operations->check(space, kernel, density, values, &error));
        const cq_triangle source = panel_of(space, 7);
        for (size_t i = 0; i < space->check_count; i++) {
            const cq_vec point = space->checks[i].trace.point;
            assert_near(
                shift_in(values[i]),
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
    cq_space *space =
        triangle_space_of(&pool, surface_of(&pool, mesh_of(&pool, CUBE), CQ_UNPLACED), 192);
    size_t rows[96];
    size_t columns[64];
    for (size_t i = 0; i < 96; i++) {
        rows[i] = 2 * i + 1;
        columns[i % 64] = 3 * (i % 64);
    }
    const cq_block block = {96, 64, rows, columns, room_for(&pool, 6400, sizeof(cq_complex)), 100};
    const cq_complex frequencies[] = {1 + 3 * I, 2 + 40 * I, 1e5 + 1e6 * I};
    for (size_t f = 0; f < CQ_COUNT_OF(frequencies); f++) {
        cq_kernel *kernel = kernel_at(&pool, (cq_frequency){frequencies[f], 1 + 2 * I, 0.125});
        const cq_complex *matrix = whole_matrix(&pool, space, kernel);
        /* The second call works from what the first kept. */
        assert_ok(space->operations->fill(space, kernel_at(&pool, (cq_frequency){1, 1, 0.125}),
                                          &block, &error));
        assert_ok(space->operations->fill(space, kernel, &block, &error));
        for (size_t i = 0; i < block.row_count * block.column_count; i++) {
            const cq_complex entry = block.entries[i / 96 * 100 + i % 96];
            assert_below(cabs(entry - matrix[columns[i / 96] * 192 + rows[i % 96]]),
                         1e-13 * cabs(matrix[0]));
            assert_below(cabs(entry), 1.001 * cabs(matrix[0]));
        }
    }
    assert_ok(space->operations->fill(space, plain_kernel(&pool, 1), &(cq_block){0}, &error));
}

static void panels_are_shared_by_area(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    cq_obstacle obstacles[] = {{.shape = surface_of(&pool, torus_mesh(&pool, 10), CQ_UNPLACED)},
                               {.shape = ellipsoid_of(&pool, (cq_vec){1, 1, 1}, moved(5, 0, 0))}};
    const cq_scene scene = {3, .wave_speed = 1, .obstacle_count = 2, .obstacles = obstacles};
    const size_t cases[][2] = {{0, 620}, {900, 900}, {2000, 2000}};
    for (size_t i = 0; i < CQ_COUNT_OF(cases); i++) {
        cq_space *space = NULL;
        assert_ok(cq_galerkin3d_create(&pool, &scene, cases[i][0], &space, &error));
        assert_in_range(space->unknown_count, cases[i][1], cases[i][1] + 4);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_source_inside_is_recovered),
        cmocka_unit_test(shifts_come_from_true_distances),
        cmocka_unit_test(triangle_distances_are_least),
        cmocka_unit_test(any_block_is_part_of_the_whole),
        cmocka_unit_test(panels_are_shared_by_area),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
