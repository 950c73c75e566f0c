/* Wedges on plain bodies and screens, counted by Euler's formula. */
#include "panellings.h"
#include "plane_shapes.h"

/* V - E + F = characteristic and 2 E = 3 F. */
static void a_closed_surface_has_a_wedge_a_vertex(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const struct {
        const cq_shape *shape;
        size_t characteristic;
    } bodies[] = {{shape_of(&pool, CUBE), 2},
                  {ellipsoid_of(&pool, (cq_vec){1, 2, 1}, CQ_UNPLACED), 2},
                  {surface_of(&pool, torus_mesh(&pool, 4), CQ_UNPLACED), 0}};
    for (size_t i = 0; i < 2 * CQ_COUNT_OF(bodies); i++) {
        const setting with = {.interior = i % 2, .panels = 200};
        const cq_panelling made = panelling_of(&pool, bodies[i / 2].shape, with);
        assert_int_equal(made.wedge_count, made.panel_count / 2 + bodies[i / 2].characteristic);
        assert_int_equal(made.vertex_count, made.wedge_count);
        assert_true(measure_with(&made, 2) == 0);
        assert_true((dry_volume(&made) < 0) == with.interior);
    }
}

/* The two faces of a disk make a sphere. */
static void a_screen_counts_as_its_double(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const char *screens[] = {SQUARE, OPEN_BOX};
    for (size_t i = 0; i < CQ_COUNT_OF(screens); i++) {
        const cq_panelling made =
            panelling_of(&pool, shape_of(&pool, screens[i]), (setting){.panels = 150});
        assert_int_equal(made.wedge_count, made.panel_count + 2);
        assert_true(measure_with(&made, 1) == 0);
    }
}

static void curves_have_a_wedge_a_wet_face(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const cq_shape *bodies[] = {circle(&pool, 1, 2, 1), semicircles(&pool), square(&pool, 0, 0, 1)};
    for (size_t i = 0; i < 2 * CQ_COUNT_OF(bodies); i++) {
        const setting with = {.interior = i % 2, .panels = 40};
        const cq_panelling made = panelling_of(&pool, bodies[i / 2], with);
        assert_int_equal(made.wedge_count, made.panel_count);
        assert_true((dry_volume(&made) < 0) == with.interior);
    }
    const cq_path_piece hook[] = {line(1, -1, 1, 0), arc(0, 0, 1, 0, 200)};
    const cq_panelling made = panelling_of(&pool, path(&pool, 2, hook), (setting){.panels = 40});
    assert_int_equal(made.vertex_count, made.panel_count + 1);
    assert_int_equal(made.wedge_count, 2 * made.panel_count);
}

/* A square of n triangles has 2 sqrt(2 n) vertices on its border; a strip has n. */
static void runs_of_triangles_are_compact(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    enum { RUN = 128 };
    const cq_panelling made = panelling_of(&pool, shape_of(&pool, CUBE), (setting){.panels = 3000});
    size_t *last_run = room_for(&pool, made.vertex_count, sizeof *last_run);
    size_t visits = 0;
    for (size_t i = 0; i < 3 * made.panel_count; i++) {
        size_t *last = &last_run[made.panels[i / 3].vertices[i % 3]];
        visits += *last != 1 + i / 3 / RUN;
        *last = 1 + i / 3 / RUN;
    }
    const double shared = 2 * (double)(visits - made.vertex_count) * RUN / (double)made.panel_count;
    assert_below(shared, 2 * 2 * sqrt(2 * RUN));
}

static void the_order_is_the_same_in_any_units(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const cq_placement other = {{0.37, 0.37, 0.37}, {10, 20, 30}, {5, 6, 7}};
    const setting with = {.panels = 300};
    const cq_panelling first = panelling_of(&pool, shape_of(&pool, CUBE), with);
    const cq_panelling second = panelling_of(&pool, placed_shape(&pool, CUBE, other), with);
    assert_int_equal(first.panel_count, second.panel_count);
    for (size_t i = 0; i < first.panel_count; i++) {
        assert_memory_equal(first.panels[i].wedges, second.panels[i].wedges,
                            sizeof first.panels[i].wedges);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_closed_surface_has_a_wedge_a_vertex),
        cmocka_unit_test(a_screen_counts_as_its_double),
        cmocka_unit_test(curves_have_a_wedge_a_wet_face),
        cmocka_unit_test(runs_of_triangles_are_compact),
        cmocka_unit_test(the_order_is_the_same_in_any_units),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
