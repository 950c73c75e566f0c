/* The mean pressure in rooms of any shape, with walls of any kind. */
#include "decks.h"

#include "adapt/room.h"

#define REST_OF_DECK(point)                                                                        \
    "[problem]\nside = interior\nwave_speed = 2\n"                                                 \
    "[incident]\ntype = point\ncenter = " point "\nomega = 5\ndelay = 4\nwidth = 0.7\n"            \
    "[time]\nfinal = 10\nsteps = 64\n[output]\ndensity = true\n"

/* An L of area 5 and length 12, far from the origin. */
#define ELL                                                                                        \
    "[obstacle.room]\nshape = polygon\nvertex = 0, 0\nvertex = 0, 3\nvertex = 1, 3\n"              \
    "vertex = 1, 1\nvertex = 3, 1\nvertex = 3, 0\ntranslate = 100, 0\n" REST_OF_DECK("100.5, 0.5")

#define BALLS                                                                                      \
    "[obstacle.room]\nshape = sphere\nradius = 2\n"                                                \
    "[obstacle.body]\nshape = sphere\nradius = 0.2\n" REST_OF_DECK("1, 0, 0")

/* A unit cube whose faces are wound both ways. */
#define CUBE                                                                                       \
    "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 0 0 1\nv 1 0 1\nv 1 1 1\nv 0 1 1\n"                     \
    "f 1 2 3 4\nf 5 6 7 8\nf 1 2 6 5\nf 4 3 7 8\nf 1 4 8 5\nf 2 3 7 6\n"

static const cq_wall hard = {.kind = CQ_HARD};

/* Hard all over, with obstacles that a test may change. */
static cq_scene scene_of(cq_pool *pool, const char *text) {
    cq_scene scene = problem_of(pool, text, "")->scene;
    for (size_t i = 0; i < scene.obstacle_count; i++) {
        scene.obstacles[i].wall = hard;
    }
    return scene;
}

static cq_obstacle *body_in(const cq_scene *scene) {
    return &scene->obstacles[scene->obstacles[0].holds_fluid];
}

/* The flux that holds the mean pressure at 1. */
static double flux_at(const cq_scene *scene, double wavenumber) {
    return creal(1 / cq_room_response(cq_room_of(scene), wavenumber));
}

static void volumes_need_no_orientation(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    cq_scene scene = scene_of(&pool, ELL "[obstacle.screen]\nshape = path\n"
                                         "line = 101, 0.7, 102.5, 0.7\n");
    assert_near(cq_room_of(&scene).volume, 5, 0.03);
    body_in(&scene)->wall = (cq_wall){CQ_IMPEDANCE, .impedance = 4};
    assert_near(cq_room_of(&scene).absorbing_area, 2 * 1.5 / 4, 1e-12);

    save_file("cube.obj", CUBE);
    save_file("finned.obj", CUBE "v 1 3 0\nv 1 3 1\nf 3 7 10 9\n");
    scene = scene_of(&pool, "[obstacle.room]\nshape = mesh\nfile = cube.obj\nscale = 3, 5, -2\n"
                            "[obstacle.body]\nshape = mesh\nfile = finned.obj\n"
                            "translate = 1, 1, -1.5\n" REST_OF_DECK("0.5, 0.5, -1"));
    assert_near(cq_room_of(&scene).volume, 30 - 1, 0.1);
}

static void patches_count_by_their_measure(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const cq_scene scene = scene_of(&pool, ELL);
    cq_patch patch = {.wall = {CQ_IMPEDANCE, .impedance = 2}, .measure = 3};
    scene.obstacles[0].patch_count = 1;
    scene.obstacles[0].patches = &patch;
    assert_true(cq_room_absorbs(&scene));
    scene.obstacles[0].wall = (cq_wall){CQ_IMPEDANCE, .impedance = 10};
    assert_near(cq_room_of(&scene).absorbing_area, 3.0 / 2 + 9.0 / 10, 1e-12);

    /* A soft wall holds the pressure down, unless patches cover it. */
    scene.obstacles[0].wall = (cq_wall){.kind = CQ_SOFT};
    patch.wall = hard;
    assert_true(flux_at(&scene, 1e-6) > 1);
    patch.measure = 12;
    assert_below(flux_at(&scene, 1e-6), 1e-11);
    assert_false(cq_room_absorbs(&scene));
}

static void a_soft_patch_is_a_disk_in_a_baffle(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const cq_scene scene = scene_of(&pool, BALLS);
    const double radius = 0.01;
    const cq_patch patch = {.wall = {.kind = CQ_SOFT}, .measure = M_PI * radius * radius};
    body_in(&scene)->patch_count = 1;
    body_in(&scene)->patches = &patch;
    assert_near(flux_at(&scene, 0), 4 * radius, 1e-12);
}

static void linings_have_their_limits(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const cq_scene scene = scene_of(&pool, BALLS);
    const double k = 1e-4;
    const double area = 4 * M_PI * 0.2 * 0.2;
    const double bare = flux_at(&scene, k);
    cq_oscillator branch = {.stiffness = 3};
    body_in(&scene)->wall = (cq_wall){CQ_IMPEDANCE, .branch_count = 1, .branches = &branch};
    assert_near((flux_at(&scene, k) - bare) / (k * k), area * 2 / 3, 1e-3);
    assert_false(cq_room_absorbs(&scene));

    /* du/dn = u / (mass c) on a ball of radius a draws 4 pi a^2 / (a + mass c). */
    branch = (cq_oscillator){.mass = 0.3};
    assert_near(flux_at(&scene, k), area / (0.2 + 0.3 * 2), 1e-3);
    const cq_resonance resonance = cq_room_resonance(&scene);
    assert_near((cq_resonance_gain(resonance, 2 * k) - 1) * flux_at(&scene, k), 4 * M_PI * 2, 1e-9);

    body_in(&scene)->wall = (cq_wall){CQ_IMPEDANCE, .layer = cq_porous_layer_of(100, 0.01, 2)};
    assert_below(flux_at(&scene, 0.01), 1.01 * bare * pow(0.01 / k, 2));
    assert_true(cq_room_absorbs(&scene));
}

static void fluid_bodies_count_by_their_compressibility(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const cq_scene scene = scene_of(&pool, BALLS);
    const double k = 1e-5;
    const double volume = 4 * M_PI * pow(0.2, 3) / 3;
    const double bare = flux_at(&scene, k);
    const double densities[] = {0.001, 4, 40};
    for (size_t i = 0; i < CQ_COUNT_OF(densities); i++) {
        body_in(&scene)->wall = (cq_wall){CQ_FLUID, .wave_speed = 1, .density = densities[i]};
        assert_near((flux_at(&scene, k) - bare) / (k * k * volume * 4 / densities[i]), 1, 0.01);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(volumes_need_no_orientation),
        cmocka_unit_test(patches_count_by_their_measure),
        cmocka_unit_test(a_soft_patch_is_a_disk_in_a_baffle),
        cmocka_unit_test(linings_have_their_limits),
        cmocka_unit_test(fluid_bodies_count_by_their_compressibility)};
    return cmocka_run_group_tests(tests, enter_folder, leave_folder);
}
