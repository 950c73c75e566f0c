/* What keeps the set-up of a large mesh linear, against the plain loops that it stands for. */
#include "solids.h"

#include "bem/hinges.h"
#include "bem/recovery.h"
#include "geometry/box_tree.h"
#include "geometry/indices.h"
#include "problem/trace_sums.h"

static void ranks_are_sorted_and_parted_with_ties_by_index(void **state) {
    (void)state;
    enum { COUNT = 1000, RANKS = 10, EACH = COUNT / RANKS, LEAST = 3 * EACH + 7 };
    cq_ranked sorted[COUNT];
    cq_ranked parted[COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        const size_t index = i * 377 % COUNT;
        sorted[i] = parted[i] = (cq_ranked){(double)(index % RANKS), index};
    }
    cq_ranked_sort(sorted, COUNT);
    cq_ranked_part(parted, COUNT, LEAST);
    for (size_t i = 0; i < COUNT; i++) {
        assert_int_equal(sorted[i].index, i % EACH * RANKS + i / EACH);
        const size_t place = parted[i].index % RANKS * EACH + parted[i].index / RANKS;
        assert_true((place < LEAST) == (i < LEAST));
    }
}

static void a_tree_finds_the_nearest_point(void **state) {
    (void)state;
    enum { COUNT = 500 };
    CQ_SCRATCH(pool);
    uint64_t seed = 1;
    cq_box boxes[COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        boxes[i].low = boxes[i].high = draw_vec(&seed);
    }
    for (size_t count = 0; count <= COUNT; count += count + 1) {
        cq_box_tree tree;
        assert_ok(cq_box_tree_create(&pool, count, boxes, NULL, &tree, &error));
        for (int trial = 0; trial < 50; trial++) {
            const cq_vec point = draw_vec(&seed);
            double least = INFINITY;
            for (size_t i = 0; i < count; i++) {
                least = fmin(least, cq_distance(point, boxes[i].low));
            }
            assert_true(cq_box_tree_gap(&tree, point) == least);
        }
    }
}

static void a_mesh_is_as_far_as_its_nearest_triangle(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    uint64_t seed = 2;
    const cq_mesh mesh = torus_mesh(&pool, 20);
    const cq_shape *shape = surface_of(&pool, mesh, CQ_UNPLACED);
    for (int trial = 0; trial < 300; trial++) {
        const cq_vec point = cq_scale(pow(10, trial % 5 - 1), draw_vec(&seed));
        double least = INFINITY;
        for (size_t t = 0; t < mesh.element_count; t++) {
            const cq_triangle triangle = cq_mesh_triangle(&mesh, t);
            least = fmin(least, cq_distance(point, cq_triangle_nearest(&triangle, point)));
        }
        assert_near(fabs(shape->operations->signed_distance(shape, point)), least, 1e-14 * least);
    }
}

/* Two prisms of unit radius about the z axis, whose ends are fans. */
static cq_functions prisms(cq_pool *pool, size_t sides, double height) {
    cq_mesh mesh = {3, .vertex_count = 2 * sides + 2, .element_count = 4 * sides};
    mesh.vertices = room_for(pool, mesh.vertex_count, sizeof *mesh.vertices);
    mesh.elements = room_for(pool, 3 * mesh.element_count, sizeof *mesh.elements);
    mesh.vertices[2 * sides + 1].z = height;
    for (size_t i = 0; i < sides; i++) {
        const double angle = 2 * M_PI * (double)i / (double)sides;
        const size_t a = 2 * i;
        const size_t b = 2 * ((i + 1) % sides);
        const size_t corners[] = {a, b, 2 * sides, a + 1, b + 1, 2 * sides + 1,
                                  a, b, a + 1,     b,     a + 1, b + 1};
        mesh.vertices[a] = (cq_vec){cos(angle), sin(angle), 0};
        mesh.vertices[a + 1] = (cq_vec){cos(angle), sin(angle), height};
        memcpy(&mesh.elements[12 * i], corners, sizeof corners);
    }
    cq_problem *problem = room_for(pool, 1, sizeof *problem);
    cq_obstacle *obstacles = room_for(pool, 2, sizeof *obstacles);
    for (int i = 0; i < 2; i++) {
        obstacles[i] = (cq_obstacle){.name = "it",
                                     .shape = surface_of(pool, mesh, moved(0, 0, 1.5 * height * i)),
                                     .wall.kind = CQ_HARD};
    }
    problem->scene =
        (cq_scene){.dimension = 3, .wave_speed = 1, .obstacle_count = 2, .obstacles = obstacles};
    const char *culprit;
    cq_panelling panelling;
    cq_functions functions;
    assert_ok(cq_scene_arrange(&problem->scene, &culprit, &error));
    assert_ok(cq_panelling_create(pool, &problem->scene, (cq_foci){0}, 1, &panelling, &error));
    assert_ok(cq_functions_create(pool, problem, panelling, true, &functions, &error));
    return functions;
}

static void each_disc_is_a_plate_with_its_own_rims(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const size_t sides = 100;
    const double height = 0.02;
    const cq_functions functions = prisms(&pool, sides, height);
    const cq_plate_face *plates;
    const cq_hinge *hinges;
    assert_ok(cq_plates_find(&pool, &functions, &plates, &error));
    assert_ok(cq_hinges_find(&pool, &functions, plates, 1, &hinges, &error));
    for (size_t p = 0; p < functions.panelling.panel_count; p++) {
        const cq_panel_form *form = &functions.forms[p];
        const bool on_end = fabs(cq_form_normal(form, cq_form_middle(form)).z) > 0.5;
        assert_near(plates[p].thickness, on_end ? height : 0, 1e-12);
        assert_true(!on_end || plates[p].back != plates[plates[p].opposite].back);
        assert_near(cq_hinge_distance(&hinges[p], cq_form_center(form)),
                    (on_end ? cos(M_PI / (double)sides) : height) / 3, 1e-12);
    }
}

/* On a flat end, linears miss nothing of a linear field, however many meet at the hub. */
static void nothing_is_recovered_of_a_linear_field_on_a_fan(void **state) {
    (void)state;
    for (size_t sides = 12; sides < 2000; sides *= 12) {
        CQ_SCRATCH(pool);
        const cq_functions functions = prisms(&pool, sides, 1);
        const size_t count = functions.panelling.panel_count;
        cq_complex *jumps = room_for(&pool, 3 * count, sizeof *jumps);
        for (size_t i = 0; i < 3 * count; i++) {
            const cq_vec corner = functions.forms[i / 3].corners[i % 3];
            jumps[i] = cq_facing(&functions.panelling.panels[i / 3]) * (corner.x + I * corner.y);
        }
        const cq_recovery *recovery;
        cq_recovered field;
        assert_ok(cq_recovery_create(&pool, &functions, &recovery, &error));
        assert_ok(cq_recover(&pool, recovery, jumps, true, &field, &error));
        for (size_t p = 0; p < count; p++) {
            const cq_panel_form *form = &functions.forms[p];
            cq_complex missed[CQ_MOST_RULE_PLACES];
            cq_recover_curvature(&field, p, missed);
            if (fabs(cq_form_normal(form, cq_form_middle(form)).z) > 0.5) {
                assert_below(cabs(missed[0]), 1e-11);
            }
        }
    }
}

static size_t sampled_count;

static cq_status sample_ramp(const cq_sampler *sampler, size_t row, cq_time_grid times,
                             double *values, cq_error *failure) {
    (void)sampler, (void)failure;
    sampled_count++;
    for (size_t n = 0; n < times.count; n++) {
        values[n] = (double)(row * row) * (times.start + (double)n * times.step);
    }
    return CQWAVE_OK;
}

/* Second differences of squares are 2, on every grid and after any other. */
static void sums_share_their_traces_within_one_grid_alone(void **state) {
    (void)state;
    enum { COUNT = 5000, LONGEST = 16 };
    CQ_SCRATCH(pool);
    const cq_sampler ramps = {COUNT + 2, sample_ramp};
    const cq_time_grid grids[] = {{1, 1, 8}, {2, 1, 8}, {2, 3, 8}, {2, 3, LONGEST}};
    cq_trace_sums sums;
    assert_ok(cq_trace_sums_create(&pool, COUNT, ramps.row_count, &sums, &error));
    sums.terms = room_for(&pool, COUNT, 3 * sizeof *sums.terms);
    for (size_t i = 0; i < (size_t)3 * COUNT; i++) {
        sums.terms[i] = (cq_sum_term){i / 3 + i % 3, i % 3 == 1 ? -2 : 1};
        sums.firsts[i / 3 + 1] = i + 1;
    }
    for (size_t i = 0; i < COUNT + 10 * CQ_COUNT_OF(grids); i++) {
        const cq_time_grid times = grids[i < COUNT ? 0 : i % CQ_COUNT_OF(grids)];
        double values[LONGEST];
        assert_true(i != COUNT || sampled_count == ramps.row_count);
        assert_ok(cq_trace_sums_sample(&sums, &ramps, i < COUNT ? i : 0, times, values, &error));
        for (size_t n = 0; n < times.count; n++) {
            assert_true(values[n] == 2 * (times.start + (double)n * times.step));
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ranks_are_sorted_and_parted_with_ties_by_index),
        cmocka_unit_test(a_tree_finds_the_nearest_point),
        cmocka_unit_test(a_mesh_is_as_far_as_its_nearest_triangle),
        cmocka_unit_test(each_disc_is_a_plate_with_its_own_rims),
        cmocka_unit_test(nothing_is_recovered_of_a_linear_field_on_a_fan),
        cmocka_unit_test(sums_share_their_traces_within_one_grid_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
