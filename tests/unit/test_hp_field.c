/* The field of high-order panels at any distance. Green's formula turns the traces of a source
 * behind the walls into that source's field, at every point of the fluid. */
#include "hp_spaces.h"

#include "hp/panel_field.h"
#include "hp/placing.h"
#include "hp/traces.h"
#include "kernel/bessel.h"

enum { MOST_POINTS = 4000, TRACE_NODES = 40 };

typedef struct point_list {
    size_t count;
    cq_complex items[MOST_POINTS];
} point_list;

static void add_point(point_list *points, cq_complex z) {
    assert_true(points->count < MOST_POINTS);
    points->items[points->count++] = z;
}

static cq_complex bessel(int order, cq_complex z) {
    return cexp(-z) * cq_bessel_k_scaled(order, z) / (2 * M_PI);
}

/* 1 if the fluid is on the panel's front. */
static double wet_sign(const cq_hp_space *space, size_t panel) {
    return cq_is_wet(&space->lowest.panelling.panels[panel], CQ_FRONT) ? 1 : -1;
}

static cq_hp_traces traces_of_source(const cq_hp_space *space, size_t panel, cq_complex source,
                                     cq_complex s) {
    const cq_piece *piece = &space->panels[0][panel].piece;
    const cq_gauss_rule *rule = &space->rules[TRACE_NODES];
    cq_hp_traces traces = {0};
    for (size_t j = 0; j < rule->count; j++) {
        const double t = rule->nodes[j];
        const cq_complex apart = piece->start - source + cq_piece_offset(piece, t);
        const double r = cabs(apart);
        const cq_complex value = bessel(0, s * r);
        const cq_complex flux =
            -s * bessel(1, s * r) * cq_plane_dot(apart, -I * cq_piece_secant(piece, t, t)) / r;
        for (size_t a = 0; a < CQ_MOST_DEGREE + 2; a++) {
            const double weight = wet_sign(space, panel) * (double)(2 * a + 1) * rule->shapes[j][a];
            traces.jump[a] += weight * value;
            traces.flux[a] += weight * flux;
        }
    }
    return traces;
}

/* The bound is of the field half a unit from the source. */
static void check_points(const cq_hp_space *space, cq_complex source, cq_complex s,
                         const point_list *points, double bound) {
    CQ_SCRATCH(pool);
    cq_listener *listeners = cq_pool_allocate(&pool, points->count, sizeof *listeners, &error);
    cq_complex *values = cq_pool_allocate(&pool, points->count, sizeof *values, &error);
    cq_kernel *kernel = space->regions.items->kernel;
    cq_panel_field *field;
    assert_ok(cq_panel_field_create(&pool, space, &field, &error));
    cq_kernel_tune(kernel, (cq_frequency){.s = s, .exact_s = s}, 0);
    for (size_t i = 0; i < points->count; i++) {
        listeners[i] = (cq_listener){cq_place_in_fluid(space, cq_plane_vec(points->items[i])).spot,
                                     points->count - 1 - i};
    }
    for (size_t p = 0; p < space->graded.count; p++) {
        const cq_hp_panel panel =
            cq_hp_panel_of(&space->panels[0][p].piece, CQ_MOST_DEGREE, true, true);
        const cq_hp_traces traces = traces_of_source(space, p, source, s);
        cq_add_panel_field(field, kernel, &panel, &traces, points->count, listeners, values);
    }
    for (size_t i = 0; i < points->count; i++) {
        const cq_complex exact = bessel(0, s * cabs(points->items[i] - source));
        assert_below(cabs(values[listeners[i].index] - exact) / cabs(bessel(0, s / 2)), bound);
    }
}

static cq_complex off_panel(const cq_hp_space *space, size_t panel, double t, double distance) {
    const cq_piece *piece = &space->panels[0][panel].piece;
    const cq_complex tangent = cq_piece_secant(piece, t, t);
    return cq_piece_point(piece, t) -
           I * wet_sign(space, panel) * distance * tangent / cabs(tangent);
}

static const struct {
    const char *scene;
    cq_complex source;
    grading panels;
} SHAPES[] = {
    {HARD SQUARE "rotate = 17\n", 0.33 + 0.62 * I, {0.25, 30, {1, 1}}},
    {HARD "[obstacle]\nshape = circle\nradius = 1\n", 0.1, {0.38, 0, {1, 1}}},
    {HARD PATH "line = 0, 0, 0, 1\narc = 0, 0, 1, 90, 360\nline = 1, 0, 0, 0\nscale = -1, 1\n",
     0.4 - 0.3 * I,
     {0.3, 2, {1, 1}}},
    /* A notch and a spike of about two degrees. */
    {HARD POLYGON
     "vertex = -1, -1\nvertex = 1, -1\nvertex = 1, -0.01\nvertex = 0.3, 0\n"
     "vertex = 1, 0.015\nvertex = 1, 0.97\nvertex = 2, 1\nvertex = -1, 1\nrotate = 31\n",
     -0.3,
     {0.5, 1, {1, 1}}},
    {HARD "side = interior\n" SQUARE "scale = 2\ntranslate = 19, 0\n", 18.3 + I, {0.5, 1, {1, 1}}}};

static const cq_complex FREQUENCIES[] = {1e-3 + 1e-2 * I, 0.3 + 12 * I, 3 + I};

static void green_s_formula_holds_on_walls_joints_and_corners(void **state) {
    (void)state;
    static point_list points;
    const double places[] = {0.37, 1e-16, 1 - 1e-12, 1e-8, 1 - 1e-3};
    for (size_t i = 0; i < CQ_COUNT_OF(SHAPES); i++) {
        CQ_SCRATCH(pool);
        const cq_hp_space *space =
            space_of(&pool, scene_of(&pool, SHAPES[i].scene), SHAPES[i].panels);
        points.count = 0;
        for (size_t p = 0; p < space->graded.count; p++) {
            add_point(&points, space->panels[0][p].piece.start);
            add_point(&points, off_panel(space, p, places[p % CQ_COUNT_OF(places)], 0));
        }
        for (size_t k = 0; k < UNLESS_SANITIZED(CQ_COUNT_OF(FREQUENCIES), 1); k++) {
            check_points(space, SHAPES[i].source, FREQUENCIES[(i + k) % 3], &points, 1e-12);
        }
    }
}

/* More points take one rule than are worked on at once. */
static void green_s_formula_holds_at_any_distance(void **state) {
    (void)state;
    static point_list points;
    uint64_t seed = 3;
    for (size_t i = 0; i < CQ_COUNT_OF(SHAPES); i++) {
        CQ_SCRATCH(pool);
        const cq_problem *problem = scene_of(&pool, SHAPES[i].scene);
        const cq_hp_space *space = space_of(&pool, problem, SHAPES[i].panels);
        const cq_obstacle *obstacle = problem->scene.obstacles;
        points.count = 0;
        for (size_t n = 0; n < UNLESS_SANITIZED(600, 300); n++) {
            const double distance = pow(10, 0.01 * (double)draw_below(&seed, 1800) - 11);
            const cq_complex z = off_panel(space, draw_below(&seed, space->graded.count),
                                           0.125 * (double)draw_below(&seed, 9), distance);
            const double outside = cq_outline_signed_distance(obstacle->shape, cq_plane_vec(z));
            if ((obstacle->holds_fluid ? -outside : outside) > 1e-11) {
                add_point(&points, z);
            }
        }
        assert_true(points.count > 150);
        for (size_t k = 0; k < UNLESS_SANITIZED(CQ_COUNT_OF(FREQUENCIES), 1); k++) {
            check_points(space, SHAPES[i].source, FREQUENCIES[(i + k) % 3], &points, 1e-13);
        }
    }
}

static cq_placed_point placed_at(const cq_hp_space *space, cq_complex z) {
    return cq_place_in_fluid(space, cq_plane_vec(z));
}

/* Where the point has gone, less where it was. */
static cq_complex move_of(const cq_hp_space *space, cq_complex z) {
    const cq_spot spot = placed_at(space, z).spot;
    return (spot.base - z) + spot.offset;
}

static void check_direction(cq_complex move, cq_complex expected) {
    assert_true(cabs(move) > 0 && cabs(move) < 1e-13);
    assert_below(fabs(cq_plane_angle(move, expected)), 0.1);
}

static const grading COARSE = {0.5, 1, {1, 1}};

static void a_point_on_a_screen_goes_to_the_side_of_its_normal(void **state) {
    (void)state;
    const char *scenes[] = {HARD PATH "line = 0, 0, 1, 0\nline = 1, 0, 1, 1\n",
                            HARD PATH "line = 1, 1, 1, 0\nline = 1, 0, 0, 0\n"};
    for (size_t i = 0; i < CQ_COUNT_OF(scenes); i++) {
        CQ_SCRATCH(pool);
        const cq_hp_space *space = space_of(&pool, scene_of(&pool, scenes[i]), COARSE);
        const cq_wall_panel *wall = &space->lowest.panelling.panels[placed_at(space, 0.3).panel];
        const cq_piece *piece = &space->panels[0][placed_at(space, 0.3).panel].piece;
        const cq_complex normal = (wall->reversed ? I : -I) * piece->terms[0];
        check_direction(move_of(space, 0.3), normal);
        check_direction(move_of(space, 0.5), normal);
        check_direction(move_of(space, 1), (1 + I) * normal);
        check_direction(move_of(space, 0), -1);
        check_direction(move_of(space, 1 + I), I);
        assert_true(move_of(space, 0.3 + 1e-10 * I) == 0 && move_of(space, 0.3 - 1e-10 * I) == 0);
    }
}

static void a_soft_wall_owns_its_ends(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const cq_hp_space *space = space_of(
        &pool, scene_of(&pool, HARD SQUARE "[patch.p]\nbox = 0.5, 2, -1, 0\nboundary = soft\n"),
        COARSE);
    const cq_complex soft[] = {0.5, 0.7, 1};
    const cq_complex others[] = {0, 0.5 - 1e-10, 0.7 - 1e-10 * I, 1 + 1e-10 * I};
    for (size_t i = 0; i < CQ_COUNT_OF(soft); i++) {
        const cq_placed_point at = placed_at(space, soft[i]);
        assert_true(at.on_soft_wall);
        assert_int_equal(cq_panel_wall(&space->lowest, at.panel)->kind, CQ_SOFT);
        assert_below(cabs(cq_piece_point(&space->panels[0][at.panel].piece, at.foot) - soft[i]),
                     1e-15);
    }
    for (size_t i = 0; i < CQ_COUNT_OF(others); i++) {
        assert_false(placed_at(space, others[i]).on_soft_wall);
    }
}

static void the_ground_halves_a_wedge(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const cq_hp_space *space =
        space_of(&pool, scene_of(&pool, HARD "ground = hard\n" SQUARE), COARSE);
    check_direction(move_of(space, 0), -1);
    check_direction(move_of(space, 1), 1);
    check_direction(move_of(space, I), I - 1);
}

static void a_point_is_in_the_fluid_that_holds_it(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const cq_hp_space *space = space_of(
        &pool, scene_of(&pool, SQUARE "boundary = fluid\nwave_speed = 2\ndensity = 3\n"), COARSE);
    assert_int_equal(placed_at(space, 0.3 + 1e-10 * I).region, 1);
    assert_int_equal(placed_at(space, 0.3 - 1e-10 * I).region, 0);
    check_direction(move_of(space, 0.3), placed_at(space, 0.3).region ? I : -I);
    check_direction(move_of(space, 0), placed_at(space, 0).region ? 1 + I : -1 - I);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(green_s_formula_holds_on_walls_joints_and_corners),
        cmocka_unit_test(green_s_formula_holds_at_any_distance),
        cmocka_unit_test(a_point_on_a_screen_goes_to_the_side_of_its_normal),
        cmocka_unit_test(a_soft_wall_owns_its_ends),
        cmocka_unit_test(the_ground_halves_a_wedge),
        cmocka_unit_test(a_point_is_in_the_fluid_that_holds_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
