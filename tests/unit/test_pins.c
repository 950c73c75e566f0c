/* Panels whose corners would all be pinned are cut, and no others. */
#include "panellings.h"
#include "plane_shapes.h"

#define TRIANGLE "v 0 0 1\nv 1 0 1\nv 0 1 1\nf 1 2 3\n"
#define STRIP "v 0 0 0\nv 1 0 0\nv 2 0 0\nv 0 0 1\nv 1 0 1\nv 2 0 1\nf 1 2 5 4\nf 2 3 6 5\n"
#define FAN "v 0 0 1\nv 2 0 1\nv 0 2 1\nv 0.5 0.5 1\nf 1 2 4\nf 2 3 4\nf 3 1 4\n"
/* A triangle with an ear on each edge, and three triangles round one edge. */
#define EARS TRIANGLE "v 1 1 1\nv -1 0.5 1\nv 0.5 -1 1\nf 2 4 3\nf 1 3 5\nf 1 6 2\n"
#define STAR TRIANGLE "v 0 -1 1\nv 0 0 2\nf 1 2 4\nf 1 2 5\n"
#define SAIL "v 0 0 0\nv 1 0 0\nv 0 0 1\nf 1 2 3\n"

static bool jumps_somewhere(const cq_panelling *made, size_t index, cq_ground ground) {
    const cq_wall_panel *panel = &made->panels[index];
    bool jumps = false;
    for (int a = 0; a < made->dimension; a++) {
        jumps |= panel->wedges[CQ_FRONT][a] != panel->wedges[CQ_BACK][a] &&
                 (ground != CQ_SOFT_GROUND || made->vertices[panel->vertices[a]].z > 0);
    }
    return jumps;
}

/* A cut adds a triangle for each one on its edge, or two if it is at the centre. */
static void every_triangle_of_a_screen_can_jump(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const struct {
        const char *text;
        cq_ground ground;
        size_t panels;
    } screens[] = {{TRIANGLE, CQ_NO_GROUND, 3},        {STRIP, CQ_NO_GROUND, 4 + 2 * 3},
                   {STRIP, CQ_SOFT_GROUND, 4 + 2 * 3}, {FAN, CQ_NO_GROUND, 3},
                   {EARS, CQ_NO_GROUND, 4 + 2 * 3},    {STAR, CQ_NO_GROUND, 3 + 3},
                   {SAIL, CQ_HARD_GROUND, 2},          {SAIL, CQ_SOFT_GROUND, 3}};
    for (size_t i = 0; i < CQ_COUNT_OF(screens); i++) {
        const cq_shape *shape = shape_of(&pool, screens[i].text);
        const cq_panelling made =
            panelling_of(&pool, shape, (setting){.ground = screens[i].ground});
        assert_int_equal(made.panel_count, screens[i].panels);
        assert_true(fabs(measure_with(&made, 2) - shape->measure) < 1e-14);
        assert_no_cracks(&made);
        for (size_t p = 0; p < made.panel_count; p++) {
            assert_true(jumps_somewhere(&made, p, screens[i].ground));
        }
    }
}

static void a_soft_screen_is_not_cut(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const setting with = {.soft = true};
    assert_int_equal(panelling_of(&pool, shape_of(&pool, STRIP), with).panel_count, 4);
}

static void a_lone_segment_is_halved(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const cq_shape *pickets = shape_of(&pool, "v 0 0 0\nv 0 1 0\nv 1 0 0\nv 1 1 0\nl 1 2\nl 3 4\n");
    const cq_panelling made = panelling_of(&pool, pickets, (setting){0});
    assert_int_equal(made.panel_count, 4);
    assert_int_equal(wedges_at(&made, (cq_vec){0, 0.5, 0}), 2);
    assert_int_equal(wedges_at(&made, (cq_vec){1, 0.5, 0}), 2);
}

/* The middle triangle has two edges of one length. */
static void the_cuts_are_the_same_in_any_units(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const char *text =
        "v 0 0 0\nv 1 0 0\nv 0.5 2 0\nv 2 2 0\nv -1 2 0\nf 1 2 3\nf 2 4 3\nf 1 3 5\n";
    const cq_panelling first = panelling_of(&pool, shape_of(&pool, text), (setting){0});
    for (int i = 1; i < 9; i++) {
        const cq_placement place = {cq_scale(0.37 * i, CQ_UNPLACED.scale),
                                    .translation = {0.1 * i, 0.7, 0}};
        const cq_panelling second =
            panelling_of(&pool, placed_shape(&pool, text, place), (setting){0});
        assert_int_equal(first.panel_count, second.panel_count);
        for (size_t p = 0; p < first.panel_count; p++) {
            assert_memory_equal(first.panels[p].wedges, second.panels[p].wedges,
                                sizeof first.panels[p].wedges);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_triangle_of_a_screen_can_jump),
        cmocka_unit_test(a_soft_screen_is_not_cut),
        cmocka_unit_test(a_lone_segment_is_halved),
        cmocka_unit_test(the_cuts_are_the_same_in_any_units),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
