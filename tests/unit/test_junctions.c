/* Fins, partitions and cracks, mended or refused; and the ground. */
#include "panellings.h"
#include "plane_shapes.h"

static const setting OUTSIDE = {.panels = 60};
static const setting INSIDE = {.interior = true, .panels = 60};
static const setting GROUNDED = {.ground = CQ_HARD_GROUND, .panels = 60};

/* The measures of the panels with one and with two wet faces, and the volume that is dry. */
static void assert_measures(const cq_panelling *made, double walls, double screens, double volume,
                            double bound) {
    assert_near(measure_with(made, 1), walls, bound);
    assert_near(measure_with(made, 2), screens, bound);
    assert_near(dry_volume(made), volume, bound);
}

/* ---- Surfaces ---- */

/* Each face in cuts^2 squares. */
static void add_box(page *text, cq_vec low, cq_vec size, int cuts) {
    for (int square = 0; square < 6 * cuts * cuts; square++) {
        const int axis = square % 3;
        for (int corner = 0; corner < 4; corner++) {
            int at[3];
            at[axis] = square / 3 % 2 * cuts;
            at[(axis + 1) % 3] = square / 6 % cuts + (corner == 1 || corner == 2);
            at[(axis + 2) % 3] = square / 6 / cuts + corner / 2;
            add_text(text, "v %g %g %g\n", low.x + size.x * at[0] / cuts,
                     low.y + size.y * at[1] / cuts, low.z + size.z * at[2] / cuts);
        }
        add_text(text, "f -4 -3 -2 -1\n");
    }
}

static page cube_and_box(cq_vec low, cq_vec size, int cuts) {
    page text = {CUBE, strlen(CUBE)};
    add_box(&text, low, size, cuts);
    return text;
}

static void a_face_that_two_boxes_share_is_dry_or_a_partition(void **state) {
    (void)state;
    for (int cuts = 1; cuts <= 3; cuts++) {
        CQ_SCRATCH(pool);
        const cq_shape *pair =
            shape_of(&pool, cube_and_box((cq_vec){1, 0, 0}, (cq_vec){2, 1, 1}, cuts).text);
        const cq_panelling body = panelling_of(&pool, pair, OUTSIDE);
        assert_measures(&body, 14, 0, 3, 1e-9);
        assert_int_equal(body.wedge_count, body.panel_count / 2 + 2);
        const cq_panelling rooms = panelling_of(&pool, pair, INSIDE);
        assert_measures(&rooms, 14, 1, -3, 1e-9);
        assert_int_equal(wedges_at(&rooms, (cq_vec){1, 1, 1}), 2);
        assert_no_cracks(&rooms);
    }
}

static void boxes_that_share_part_of_an_edge_are_sealed_along_it(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const page text = cube_and_box((cq_vec){1, 1, 0.25}, (cq_vec){1, 1, 0.5}, 2);
    const cq_panelling made = panelling_of(&pool, shape_of(&pool, text.text), OUTSIDE);
    assert_measures(&made, 10, 0, 1.5, 1e-9);
    assert_int_equal(wedges_at(&made, (cq_vec){1, 1, 0.5}), 2);
    assert_int_equal(wedges_at(&made, (cq_vec){1, 1, 0.25}), 1);
    assert_no_cracks(&made);
}

/* The fin stands on a diagonal of the top, which refinement would otherwise be free to flip. */
static void a_fin_may_stand_along_part_of_an_edge(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const cq_shape *finned =
        shape_of(&pool, OPEN_BOX "f 5 6 7\nf 5 7 8\nv .2 .2 1.000001\nv .4 .4 0.999999\nv .7 .7 1\n"
                                 "v .7 .7 2\nv .2 .2 2\nf 9 10 13\nf 10 12 13\nf 10 11 12");
    assert_false(finned->closed);
    assert_true(finned->operations->signed_distance(finned, (cq_vec){0.5, 0.5, 0.5}) < 0);
    const cq_panelling made = panelling_of(&pool, finned, (setting){.panels = 400});
    assert_measures(&made, 6, M_SQRT1_2, 1, 1e-5);
    assert_int_equal(wedges_at(&made, (cq_vec){0.4, 0.4, 1}), 2);
    assert_int_equal(wedges_at(&made, (cq_vec){0.7, 0.7, 1}), 1);
    assert_no_cracks(&made);
    cq_panelling none;
    assert_refused(try_panelling(&pool, finned, INSIDE, &none), "1 fin or partition");
}

static void a_room_s_mesh_may_hold_loose_things(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    page text = cube_and_box((cq_vec){0.1, 0.1, 0.1}, (cq_vec){0.5, 0.5, 0.5}, 1);
    add_text(&text, "v .1 .1 .8\nv .9 .1 .8\nv .1 .9 .8\nf -3 -2 -1\n");
    const cq_panelling made = panelling_of(&pool, shape_of(&pool, text.text), INSIDE);
    assert_measures(&made, 7.5, 0.32, -0.875, 1e-9);
}

static void what_cannot_be_mended_must_be_soft(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const page resting = cube_and_box((cq_vec){0.6, 0.1, 1}, (cq_vec){0.2, 0.2, 1}, 1);
    const page covering = cube_and_box((cq_vec){0.1, 0.1, 1}, (cq_vec){0.8, 0.8, 1}, 1);
    const page overlapping = cube_and_box((cq_vec){0.3, 0.6, 0.8}, (cq_vec){1, 1, 1}, 1);
    const struct {
        const char *text, *words;
    } cases[] = {
        {CUBE "v .6 .1 1\nv .8 .1 1\nv .7 .1 2\nf 9 10 11", "of a triangle at (0.7, 0.1, 1)"},
        {CUBE "v .6 .1 .5\nv .8 .1 1.5\nv .6 .1 1.5\nf 9 10 11",
         "crosses itself at (0.65, 0.1, 1)"},
        {resting.text, "interior of a triangle at"},
        {covering.text, "only a soft wall may"},
        {overlapping.text, "crosses itself at"},
        {"v 1 0 0\nv 0 1 0\nv 0 0 1\nv 0 0 0\nv 1 1 1.5\n"
         "f 1 2 3\nf 2 3 4\nf 3 4 5\nf 4 5 1\nf 5 1 2",
         "one-sided"},
    };
    for (size_t i = 0; i < CQ_COUNT_OF(cases); i++) {
        const cq_shape *shape = shape_of(&pool, cases[i].text);
        cq_panelling made;
        assert_refused(try_panelling(&pool, shape, OUTSIDE, &made), cases[i].words);
        made = panelling_of(&pool, shape, (setting){.soft = true});
        assert_near(measure_with(&made, 1) + measure_with(&made, 2), shape->measure, 1e-9);
    }
}

static void a_foil_thinner_than_rounding_stays_a_body(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    page text = {0};
    add_box(&text, (cq_vec){0, 0, 0}, (cq_vec){1, 1, 1e-5}, 2);
    const cq_panelling made = panelling_of(&pool, shape_of(&pool, text.text), OUTSIDE);
    assert_measures(&made, 2 + 4e-5, 0, 1e-5, 1e-12);
}

static size_t on_ground(const cq_panelling *made) {
    size_t count = 0;
    for (const cq_vec *v = made->vertices; v < made->vertices + made->vertex_count; v++) {
        const double height = made->dimension == 2 ? v->y : v->z;
        assert_true(height >= 0);
        count += height == 0;
    }
    return count;
}

/* A disk has 2 V = F + B + 2, with B vertices on its border. */
static void surfaces_stand_on_the_ground(void **state) {
    (void)state;
    for (int sunk = -1; sunk <= 1; sunk++) {
        CQ_SCRATCH(pool);
        const cq_placement place = moved(0, 0, sunk * 5e-7);
        const cq_panelling box = panelling_of(&pool, placed_shape(&pool, CUBE, place), GROUNDED);
        assert_measures(&box, 5, 0, 1, 1e-5);
        assert_int_equal(2 * box.wedge_count, box.panel_count + on_ground(&box) + 2);
        /* Its two faces join over three sides into one disk, with the whole foot twice as border.
         */
        const cq_shape *upright = placed_shape(&pool, CUBE_VERTICES "f 1 2 6 5", place);
        const cq_panelling wall = panelling_of(&pool, upright, GROUNDED);
        assert_int_equal(wall.wedge_count, wall.panel_count + on_ground(&wall));
        assert_int_equal(wedges_at(&wall, (cq_vec){0.5, 0, 0}), 2);
        assert_int_equal(wedges_at(&wall, (cq_vec){1, 0, 0}), 1);
        const setting room = {.interior = true, .ground = CQ_SOFT_GROUND};
        const cq_panelling inside = panelling_of(&pool, placed_shape(&pool, CUBE, place), room);
        assert_measures(&inside, 5, 0, -1, 1e-5);
    }
    CQ_SCRATCH(pool);
    const cq_shape *ball = ellipsoid_of(&pool, (cq_vec){1, 1, 1}, moved(0, 0, 1 - 1e-7));
    const cq_panelling made = panelling_of(&pool, ball, GROUNDED);
    assert_true(on_ground(&made) <= 1);
    assert_int_equal(made.wedge_count, made.panel_count / 2 + 2);
}

/* ---- Curves ---- */

#define FRAME "v 0 0 0\nv 4 0 0\nv 4 2 0\nv 0 2 0\nl 1 2 3 4 1\n"

static void segments_may_end_on_others(void **state) {
    (void)state;
    for (int gap = -1; gap <= 1; gap++) {
        CQ_SCRATCH(pool);
        const cq_placement mirror = {{gap ? 1 : -1, 1, 1}, {0, 0, 0}, {gap ? 0 : 2, 0, 0}};
        page text = {0};
        add_text(&text, FRAME "v 1 %g 0\nv 1 %.7f 0\nl 5 6\n", gap * 1e-6, 2 - gap * 1e-6);
        const cq_shape *parted = placed_shape(&pool, text.text, mirror);
        const cq_panelling rooms = panelling_of(&pool, parted, INSIDE);
        assert_measures(&rooms, 12, 2, -8, 1e-9);
        assert_int_equal(rooms.wedge_count, wet_face_count(&rooms));
        assert_int_equal(wedges_at(&rooms, (cq_vec){1, 0, 0}), 2);
        assert_int_equal(wedges_at(&rooms, (cq_vec){1, 2, 0}), 2);
        const cq_panelling body = panelling_of(&pool, parted, OUTSIDE);
        assert_measures(&body, 12, 0, 8, 1e-9);

        page tee = {0};
        add_text(&tee, "v 0 0 0\nv 4 0 0\nv 1 %g 0\nv 1 2 0\nl 1 2\nl 4 3\n", gap * 1e-6);
        const cq_panelling screens = panelling_of(&pool, shape_of(&pool, tee.text), OUTSIDE);
        assert_int_equal(wedges_at(&screens, (cq_vec){1, 0, 0}), 3);
        assert_int_equal(screens.wedge_count, 2 * screens.panel_count);
    }
}

static void a_doorway_and_a_fin_have_tips(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const cq_panelling room =
        panelling_of(&pool, shape_of(&pool, FRAME "v 1 0 0\nv 1 1.5 0\nl 5 6"), INSIDE);
    assert_measures(&room, 12, 1.5, -8, 1e-9);
    assert_int_equal(wedges_at(&room, (cq_vec){1, 1.5, 0}), 1);
    const cq_panelling body =
        panelling_of(&pool, shape_of(&pool, FRAME "v 4.000001 2 0\nv 4 3 0\nl 5 6"), OUTSIDE);
    assert_measures(&body, 12, 1, 8, 1e-5);
    assert_int_equal(wedges_at(&body, (cq_vec){4, 2, 0}), 2);
}

static void squares_may_share_a_corner_or_part_of_a_side(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const cq_panelling corner = panelling_of(
        &pool, shape_of(&pool, FRAME "v 5 2 0\nv 5 3 0\nv 4 3 0\nl 3 5 6 7 3"), OUTSIDE);
    assert_measures(&corner, 16, 0, 9, 1e-9);
    assert_int_equal(wedges_at(&corner, (cq_vec){4, 2, 0}), 2);
    for (int gap = -1; gap <= 1; gap++) {
        page text = {0};
        add_text(&text, FRAME "v 3 %.6f 0\nv 5 %.6f 0\nv 5 3 0\nv 3 3 0\nl 5 6 7 8 5",
                 2 + gap * 1e-6, 2 + gap * 1e-6);
        const cq_shape *stepped = shape_of(&pool, text.text);
        const cq_panelling body = panelling_of(&pool, stepped, OUTSIDE);
        const cq_panelling rooms = panelling_of(&pool, stepped, INSIDE);
        assert_measures(&body, 16, 0, 10, 1e-5);
        assert_measures(&rooms, 16, 1, -10, 1e-5);
    }
}

static void a_corner_that_falls_short_of_a_wall_joins_it(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const cq_shape *vee = shape_of(&pool, FRAME "v 0 3 0\nv 1 2.000001 0\nv 2 3 0\nl 5 6 7");
    const cq_panelling made = panelling_of(&pool, vee, OUTSIDE);
    assert_int_equal(wedges_at(&made, (cq_vec){1, 2, 0}), 3);
}

static void a_cracked_room_is_sealed(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const cq_shape *cracked =
        shape_of(&pool, "v 0 0 0\nv 4 0 0\nv 4 2 0\nv 0 2 0\nv 0 0.000001 0\nl 1 2 3 4 5");
    const cq_panelling room = panelling_of(&pool, cracked, INSIDE);
    assert_measures(&room, 12, 0, -8, 1e-5);
    const cq_panelling loop = panelling_of(&pool, cracked, OUTSIDE);
    assert_int_equal(loop.vertex_count, loop.panel_count);
}

static void paths_may_run_into_themselves(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const setting fine = {.panels = 400};
    const cq_path_piece finned[] = {line(2, 0, 1, 0), arc(0, 0, 1, 0, 360)};
    const cq_panelling body = panelling_of(&pool, path(&pool, 2, finned), fine);
    assert_measures(&body, 2 * M_PI, 1, M_PI, 2e-3);
    assert_int_equal(wedges_at(&body, (cq_vec){1, 0, 0}), 2);
    /* A tangent fin leaves a cusp, which must lie on the wet side. */
    const cq_path_piece tangent[] = {line(1, -1, 1, 0), arc(0, 0, 1, 0, 360)};
    const cq_panelling cusped = panelling_of(&pool, path(&pool, 2, tangent), fine);
    assert_measures(&cusped, 2 * M_PI, 1, M_PI, 2e-3);
    for (int digit = 0; digit < 2; digit++) { /* short of the circle, and beyond it */
        const cq_path_piece parted[] = {arc(0, 0, 1, 0, 360),
                                        line(1, 0, -0.5, 0.866 + digit * 1e-4)};
        const setting room = {.interior = true, .panels = 400};
        const cq_panelling rooms = panelling_of(&pool, path(&pool, 2, parted), room);
        assert_measures(&rooms, 2 * M_PI, sqrt(3), -M_PI, 2e-3);
        assert_int_equal(rooms.vertex_count + 1, rooms.panel_count);
    }
}

static void curves_stand_on_the_ground(void **state) {
    (void)state;
    for (int sunk = -1; sunk <= 1; sunk++) {
        CQ_SCRATCH(pool);
        const double low = sunk * 5e-7;
        const cq_path_piece post = line(0, low, 0.5, 1);
        const setting fine = {.ground = CQ_HARD_GROUND, .panels = 500};
        const cq_panelling barrier = panelling_of(&pool, path(&pool, 1, &post), fine);
        assert_int_equal(on_ground(&barrier), 1);
        assert_int_equal(barrier.wedge_count, 2 * barrier.panel_count + 1);

        const cq_path_piece mound[] = {arc(0, low, 1, 0, 180), line(-1, low, 1, low)};
        const cq_panelling half = panelling_of(&pool, path(&pool, 2, mound), fine);
        assert_measures(&half, M_PI, 0, M_PI_2, 1e-3);
        assert_int_equal(on_ground(&half), 2);
        assert_int_equal(half.wedge_count, half.panel_count + 1);

        /* The ground parts the two sides of a curve that rests on it. */
        const cq_path_piece ring = arc(0, 1 + low, 1, 17, 377);
        const cq_shape *disks[] = {circle(&pool, 0, 1 + low, 1), path(&pool, 1, &ring)};
        for (size_t i = 0; i < CQ_COUNT_OF(disks); i++) {
            const cq_panelling disk = panelling_of(&pool, disks[i], GROUNDED);
            assert_int_equal(on_ground(&disk), 1);
            assert_int_equal(wedges_at(&disk, (cq_vec){0, 0, 0}), 2);
            assert_int_equal(disk.wedge_count, disk.panel_count + 1);
        }
        const cq_panelling clear = panelling_of(&pool, circle(&pool, 0, 1.001, 1), GROUNDED);
        assert_int_equal(clear.wedge_count, clear.panel_count);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_face_that_two_boxes_share_is_dry_or_a_partition),
        cmocka_unit_test(boxes_that_share_part_of_an_edge_are_sealed_along_it),
        cmocka_unit_test(a_fin_may_stand_along_part_of_an_edge),
        cmocka_unit_test(a_room_s_mesh_may_hold_loose_things),
        cmocka_unit_test(what_cannot_be_mended_must_be_soft),
        cmocka_unit_test(a_foil_thinner_than_rounding_stays_a_body),
        cmocka_unit_test(surfaces_stand_on_the_ground),
        cmocka_unit_test(segments_may_end_on_others),
        cmocka_unit_test(a_doorway_and_a_fin_have_tips),
        cmocka_unit_test(squares_may_share_a_corner_or_part_of_a_side),
        cmocka_unit_test(a_corner_that_falls_short_of_a_wall_joins_it),
        cmocka_unit_test(a_cracked_room_is_sealed),
        cmocka_unit_test(paths_may_run_into_themselves),
        cmocka_unit_test(curves_stand_on_the_ground),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
