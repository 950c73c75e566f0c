/* The singularities at the ends of smooth sides, and the lists of panels that fit them. */
#include "hp_spaces.h"

#define FLUID "boundary = fluid\nwave_speed = 2\ndensity = 1e-6\n"

/* Angles come from short secants, which a curved side bends by about 1e-5. */
#define ANGLE_SLACK 1e-4

/* The field is smooth there. */
#define NONE 0.0

static size_t ends_at(cq_hp_sides sides, cq_complex vertex, cq_side_end *ends) {
    size_t count = 0;
    for (size_t i = 0; i < 2 * sides.count; i++) {
        const cq_hp_side *at = &sides.items[i / 2];
        const cq_complex point =
            cq_outline_point(at->outline, at->side, i % 2 ? at->side->length : 0);
        if (at->wet && cabs(point - vertex) < 1e-9) {
            ends[count++] = at->ends[i % 2];
        }
    }
    assert_true(count > 0);
    return count;
}

static void check_end(cq_side_end end, double exponent) {
    if (exponent == NONE) {
        assert_below(end.strength, ANGLE_SLACK);
    } else {
        assert_near(end.exponent, exponent, ANGLE_SLACK * exponent);
        assert_below(0.1, end.strength);
    }
}

/* Checks every side that ends there, and returns the first. */
static cq_side_end check_vertex(const char *scene, cq_complex vertex, double exponent) {
    CQ_SCRATCH(pool);
    cq_side_end ends[4] = {{0}};
    const size_t count = ends_at(sides_of(&pool, scene_of(&pool, scene)), vertex, ends);
    for (size_t i = 0; i < count; i++) {
        check_end(ends[i], exponent);
        assert_true(ends[i].data_jump == ends[0].data_jump);
    }
    return ends[0];
}

static void a_wedge_has_pi_over_its_angle(void **state) {
    (void)state;
    const double wedges[] = {359, 350, 270, 200, 135, 72, 40}; /* of the fluid, in degrees */
    for (size_t i = 0; i < 4 * CQ_COUNT_OF(wedges); i++) {
        const double wedge = wedges[i / 4];
        page scene = {0};
        add_text(&scene,
                 "%s" PATH "line = 0, 0, 1, 0\narc = 0, 0, 1, 0, %g\nline = %.17g, %.17g, 0, 0\n"
                 "rotate = 25\nscale = %d, 1\n",
                 i % 2 ? HARD : SOFT, 360 - wedge, cos(wedge * M_PI / 180),
                 -sin(wedge * M_PI / 180), i % 4 < 2 ? 1 : -1);
        const cq_side_end end = check_vertex(scene.text, 0, 180 / wedge);
        assert_true(end.bend_strength == 0 && !end.data_jump);
    }
}

static void a_whole_exponent_is_no_singularity(void **state) {
    (void)state;
    check_vertex(HARD POLYGON "vertex = 0, 0\nvertex = 0, 1\nvertex = -1, -1\nvertex = 1, 0\n", 0,
                 NONE);
    check_vertex(SOFT "side = interior\n" SQUARE "scale = 30\ntranslate = -3, -3\n", -3 - 3 * I,
                 NONE);
    const cq_side_end loop = check_vertex(HARD "[obstacle]\nshape = circle\nradius = 1\n", 1, NONE);
    assert_true(loop.bend_strength == 0);
}

static void a_jump_in_curvature_is_a_weak_one(void **state) {
    (void)state;
    const char *stadium = HARD PATH "line = 0, -1, 2, -1\narc = 2, 0, 1, -90, 90\n"
                                    "line = 2, 1, 0, 1\narc = 0, 0, 1, 90, 270\n";
    assert_true(check_vertex(stadium, 2 + I, NONE).bend_strength > 0);
}

static void a_screen_has_tips_and_two_faces(void **state) {
    (void)state;
    const char *screens[] = {SOFT PATH "line = 0, 0, 1, 0\nline = 1, 0, 1, 1\n",
                             HARD PATH "line = 0, 0, 1, 0\narc = 0, 0, 1, 0, -90\n"};
    for (size_t i = 0; i < CQ_COUNT_OF(screens); i++) {
        check_vertex(screens[i], 0, 0.5);
        check_vertex(screens[i], 1, 2.0 / 3);
        check_vertex(screens[i], i ? -I : 1 + I, 0.5);
    }
}

/* Each of three rays from the origin has the exponent of the worse wedge beside it. */
static void check_junction(const double degrees[3], const double exponents[3]) {
    for (int turn = 0; turn < 360; turn += 100) {
        CQ_SCRATCH(pool);
        page mesh = {0};
        for (int i = 0; i < 3; i++) {
            const cq_complex tip = (i + 1) * cexp(I * (degrees[i] + turn) * M_PI / 180);
            add_text(&mesh, "v %.17g %.17g 0\n", creal(tip), cimag(tip));
        }
        add_text(&mesh, "v 0 0 0\nl 4 1\nl 2 4\nl 4 3\n");
        save_file("rays.obj", mesh.text);
        const cq_hp_sides sides =
            sides_of(&pool, scene_of(&pool, HARD "[obstacle]\nshape = mesh\nfile = rays.obj\n"));
        assert_int_equal(sides.count, 3);
        for (const cq_hp_side *at = sides.items; at < sides.items + 3; at++) {
            const bool inwards = cabs(cq_outline_point(at->outline, at->side, 0)) > 0.5;
            check_end(at->ends[inwards], exponents[lround(at->side->length) - 1]);
            check_end(at->ends[!inwards], 0.5);
        }
    }
}

static void a_junction_has_a_wedge_between_each_two_sides(void **state) {
    (void)state;
    check_junction((double[]){0, 120, 240}, (double[]){1.5, 1.5, 1.5});
    check_junction((double[]){0, 40, 120}, (double[]){0.75, 2.25, 0.75});
    check_junction((double[]){0, 90, 180}, (double[]){NONE, NONE, NONE});
    check_junction((double[]){0, 120, 180}, (double[]){1.5, 1.5, NONE});
}

#define LEANING PATH "line = 0, 0, 1, 1.7320508075688772\n" /* by 60 degrees */

static void the_ground_closes_a_wedge(void **state) {
    (void)state;
    check_vertex(HARD "ground = hard\n" LEANING, 0, 1.5);
    check_vertex(SOFT "ground = soft\n" LEANING, 0, 1.5);
    check_vertex(HARD "ground = soft\n" LEANING, 0, 0.75);
    check_vertex(SOFT "ground = hard\n" LEANING, 0, 0.75);
    check_vertex(HARD "ground = hard\n" SQUARE, 0, NONE);
    check_vertex(SOFT "ground = hard\n" SQUARE, 1, NONE);
    check_vertex(HARD "ground = hard\n" SQUARE, 1 + I, 2.0 / 3);
}

#define PATCH "[patch.p]\nbox = 0.5, 2, -1, 0.001\n"
#define LID "[patch.p]\nbox = -1, 2, 1, 2\n"
#define PISTON "[incident.drive]\ntype = piston\npatch = p\nomega = 5\ndelay = 9\nwidth = 0.7\n"

/* Where only the flux jumps, the field is like r log r. */
static void a_change_of_wall_is_singular(void **state) {
    (void)state;
    check_vertex(HARD SQUARE PATCH "boundary = soft\n", 0.5, 0.5);
    check_vertex(SOFT SQUARE PATCH "boundary = impedance\nimpedance = 2\n", 0.5, 0.5);
    check_vertex(HARD SQUARE LID "boundary = soft\n", I, 1.0 / 3);
    check_vertex(HARD SQUARE PATCH "boundary = impedance\nimpedance = 2\n", 0.5, 1);
    assert_false(check_vertex(HARD SQUARE PATCH PISTON, 0.5, 1).data_jump);
    assert_true(check_vertex(SOFT SQUARE PATCH PISTON, 0.5, 1).data_jump);
}

/* A very light body is a soft wall to the fluid round it. */
static void a_fluid_body_is_as_singular_as_a_wall(void **state) {
    (void)state;
    check_vertex(SQUARE FLUID, 0, 2.0 / 3);
    check_vertex("[problem]\nground = hard\n" POLYGON
                 "vertex = 0, 0\nvertex = 2, 0\nvertex = 1, 1.7320508075688772\n" FLUID,
                 0, 0.75);
}

/* Two circles of radius 1 that touch are d^2 apart at a distance d. */
static void rounding_limits_the_shortest_panel(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    assert_below(check_vertex(HARD SQUARE, 0, 2.0 / 3).shortest, 1e-12);
    const double far = check_vertex(HARD SQUARE "translate = -1e4, 0\n", -1e4, 2.0 / 3).shortest;
    assert_true(far > 10 * 1e4 * DBL_EPSILON && far < 1e-8);
    cq_side_end ends[4] = {{0}};
    const cq_problem *disk = scene_of(
        &pool, HARD "ground = hard\n[obstacle]\nshape = circle\nradius = 1\ncenter = 0, 1\n");
    assert_int_equal(ends_at(sides_of(&pool, disk), 0, ends), 2);
    for (size_t i = 0; i < 2; i++) {
        assert_true(ends[i].shortest > sqrt(100 * DBL_EPSILON) && ends[i].shortest < 1e-5);
    }
}

typedef struct list {
    size_t count;
    cq_graded_panel items[8];
} list;

static cq_status try_list(const cq_problem *problem, list panels) {
    CQ_SCRATCH(pool);
    cq_kernel *kernel;
    const cq_hp_space *space;
    assert_ok(cq_kernel_create(&pool, 2, 1, &kernel, &error));
    return cq_hp_space_create(&pool, problem, (cq_graded_panels){panels.count, panels.items},
                              kernel, &space, &error);
}

static void panels_must_cover_each_wet_side_in_turn(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const cq_problem *problem = scene_of(&pool, HARD "ground = hard\n" SQUARE);
    const cq_hp_sides sides = sides_of(&pool, problem);
    list good = {0};
    size_t dry = 0;
    for (size_t i = 0; i < sides.count; i++) {
        dry = sides.items[i].wet ? dry : i;
        for (size_t half = 0; sides.items[i].wet && half < 2; half++) {
            good.items[good.count++] =
                (cq_graded_panel){i, half ? CQ_MOST_DEGREE : 1, half ? 0.5 : 0, half ? 1 : 0.5};
        }
    }
    assert_int_equal(good.count, 6);
    assert_ok(try_list(problem, good));

    const size_t side = good.items[1].side;
    const cq_graded_panel seconds[] = {{side, 0, 0.5, 1},        {side, CQ_MOST_DEGREE + 1, 0.5, 1},
                                       {side, 2, 0.6, 1},        {side, 2, 0.4, 1},
                                       {side, 2, 0.5, 0.999999}, {side, 2, 0.5, 1.000001},
                                       {side, 2, 0.5, 0.5},      {side, 2, NAN, 1},
                                       {side, 2, 0.5, NAN},      {dry, 2, 0.5, 1},
                                       {side, 2, 0.5, INFINITY}, {UINT64_MAX, 2, 0.5, 1}};
    for (size_t i = 0; i < CQ_COUNT_OF(seconds); i++) {
        list bad = good;
        bad.items[1] = seconds[i];
        assert_refused(try_list(problem, bad), "do not fit the obstacles");
    }
    const size_t counts[] = {0, 4, 5, 7};
    for (size_t i = 0; i < CQ_COUNT_OF(counts); i++) {
        list bad = good;
        bad.items[6] = (cq_graded_panel){sides.count, 2, 0, 1};
        bad.count = counts[i];
        assert_refused(try_list(problem, bad), "do not fit the obstacles");
    }
    assert_refused(try_list(scene_of(&pool, HARD SQUARE), good), "do not fit the obstacles");

    good.items[1].to = 1 + 4 * DBL_EPSILON; /* as another machine may measure it */
    assert_ok(try_list(problem, good));
    good.items[2].to = good.items[3].from = 1e-30;
    assert_refused(
        try_list(scene_of(&pool, HARD "ground = hard\n" SQUARE "translate = 3, 0\n"), good),
        "too short for rounding");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_wedge_has_pi_over_its_angle),
        cmocka_unit_test(a_whole_exponent_is_no_singularity),
        cmocka_unit_test(a_jump_in_curvature_is_a_weak_one),
        cmocka_unit_test(a_screen_has_tips_and_two_faces),
        test_in_folder(a_junction_has_a_wedge_between_each_two_sides),
        cmocka_unit_test(the_ground_closes_a_wedge),
        cmocka_unit_test(a_change_of_wall_is_singular),
        cmocka_unit_test(a_fluid_body_is_as_singular_as_a_wall),
        cmocka_unit_test(rounding_limits_the_shortest_panel),
        cmocka_unit_test(panels_must_cover_each_wet_side_in_turn),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
