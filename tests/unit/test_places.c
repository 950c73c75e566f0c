/* Where things may be, with a ground, screens and fluid bodies. */
#include "decks.h"

#include "problem/observers.h"

#define ABOVE "problem.ground=hard\nproblem.boundary=hard\nobstacle.disk.center=0,1.5\n"
#define STANDING AS_SQUARE "problem.ground=hard\nproblem.boundary=hard\n"
#define FLUID "obstacle.disk.boundary=fluid\nobstacle.disk.wave_speed=2\nobstacle.disk.density=3\n"
#define SCREEN                                                                                     \
    "obstacle.disk.shape=path\nobstacle.disk.radius=\nobstacle.disk.line=0,0,0,1\n"                \
    "problem.boundary=hard\n"
#define AS_PULSE                                                                                   \
    "incident.type=gaussian\nincident.direction=\nincident.omega=\nincident.delay=\n"              \
    "incident.width=\nincident.sharpness=9\n"
#define PARTED                                                                                     \
    "obstacle.disk.shape=mesh\nobstacle.disk.radius=\nobstacle.disk.file=parted.obj\n"             \
    "problem.boundary=hard\n"
#define SOFT_CAP "problem.boundary=hard\npatch.cap.box=0.5,2,-2,2\npatch.cap.boundary=soft\n"

static void what_is_misplaced_is_refused_with_its_place(void **state) {
    static const char *const cases[][2] = {
        {"problem.ground=soft\nobstacle.disk.center=0,0.75", "below the ground, to y = -0.25"},
        {AS_BALL "problem.ground=hard", "below the ground, to z = -1"},
        {SCREEN "problem.ground=hard\nobstacle.disk.line=\nobstacle.disk.line=0,0,1,0",
         "lies wholly in the ground"},
        {ABOVE "problem.side=interior", "a ground does not go with side = interior"},
        {ABOVE "probes.point=2,-0.001", "the probe at (2, -0.001) is below the ground"},
        {ABOVE AS_SOURCE "incident.center=3,-1", "the source at (3, -1) is below the ground"},
        {ABOVE AS_PULSE "incident.center=3,-1", "the pulse at (3, -1) is below the ground"},
        {ABOVE AS_SOURCE "problem.ground=soft\nincident.center=3,0", "ground, which is soft"},
        {ABOVE "incident.direction=1,0.001", "travels upwards"},
        {ABOVE "farfield.direction=1,-0.001", "points below the ground"},
        {STANDING "probes.point=0.5,0", "is inside 'disk', under its base"},
        {STANDING "probes.point=0.9999990,0", "under its base"},
        {STANDING "obstacle.disk.translate=0,1e-8\nprobes.point=0.5,0", "under its base"},
        {STANDING AS_SOURCE "incident.center=0.5,0", "under its base"},
        {FLUID "problem.side=interior\nprobes.point=0,0", "a room whose wall has boundary = fluid"},
        {FLUID AS_SOURCE "incident.center=0.5,0", "inside the fluid body 'disk'"},
        {FLUID AS_SOURCE "incident.center=1,0", "on the boundary of the fluid body 'disk'"},
        {FLUID AS_PULSE "incident.center=0.5,0", "inside the fluid body 'disk'"},
        {FLUID "obstacle.core.shape=circle\nobstacle.core.radius=0.2",
         "\"core\" lies inside the fluid body \"disk\""},
        {SCREEN AS_SOURCE "incident.center=0,0.5", "on the thin screen 'disk'"},
        {SOFT_CAP AS_SOURCE "incident.center=1,0", "which is soft"}};
    for (size_t i = 0; i < CQ_COUNT_OF(cases); i++) {
        CQ_SCRATCH(pool);
        const cq_problem *problem;
        assert_refused(try_deck(&pool, DISK, cases[i][0], &problem), cases[i][1]);
    }
}

static void what_lies_on_the_ground_or_a_wall_is_accepted(void **state) {
    static const char *const cases[] = {
        STANDING "probes.point=0,0\nprobes.point=1,0",
        STANDING "obstacle.disk.translate=0,-1e-8",
        STANDING AS_SOURCE "incident.center=1,0",
        STANDING FLUID "probes.point=0.5,0",
        SCREEN "problem.ground=soft",
        SCREEN AS_SOURCE "incident.center=1e-6,0.5",
        ABOVE AS_PULSE "incident.center=3,0",
        ABOVE "incident.direction=1,0\nfarfield.direction=-1,0",
        FLUID "probes.point=0,0\nprobes.point=1,0",
        SOFT_CAP AS_SOURCE "incident.center=-1,0",
        "patch.cap.box=0.5,2,-2,2\npatch.cap.boundary=hard\n" AS_SOURCE "incident.center=1,0"};
    for (size_t i = 0; i < CQ_COUNT_OF(cases); i++) {
        CQ_SCRATCH(pool);
        assert_int_equal(problem_of(&pool, DISK, cases[i])->warning_count, 0);
    }
}

static void probes_are_made_flush_with_the_ground_and_a_rim(void **state) {
    CQ_SCRATCH(pool);
    const cq_problem *problem = problem_of(
        &pool, DISK,
        STANDING "obstacle.disk.scale=0.33333333\nprobes.point=2,-1e-17\nprobes.point=0.3333,0");
    assert_true(problem->probes[0].y == 0 && problem->probes[1].y == 0);
    assert_near(problem->probes[1].x, 0.33333333, 1e-11);
    problem = problem_of(&pool, DISK, FLUID "probes.point=0.7071,0.7071");
    assert_true(problem->probes[0].x == 0.7071);
}

static void a_probe_on_a_hard_screen_is_remarked_on(void **state) {
    CQ_SCRATCH(pool);
    const cq_problem *problem = problem_of(&pool, DISK, SCREEN "probes.point=0,0.5");
    assert_int_equal(problem->warning_count, 1);
    assert_non_null(
        strstr(problem->warnings[0], "the probe at (0, 0.5): it is on the thin screen"));
    problem = problem_of(&pool, DISK, SCREEN "problem.boundary=soft\nprobes.point=0,0.5");
    assert_int_equal(problem->warning_count, 0);
}

static void a_partition_is_a_screen_in_a_room_and_dry_in_a_solid(void **state) {
    CQ_SCRATCH(pool);
    const cq_problem *problem;
    save_file("parted.obj", "v 0 0 0\nv 1 0 0\nv 2 0 0\nv 2 1 0\nv 1 1 0\nv 0 1 0\n"
                            "l 1 2 3 4 5 6 1\nl 2 5\n");
    assert_refused(try_deck(&pool, DISK, PARTED "probes.point=1,0.5", &problem), "is inside");
    assert_refused(try_deck(&pool, DISK, PARTED "problem.ground=hard\nprobes.point=1,0", &problem),
                   "under its base");
    assert_int_equal(problem_of(&pool, DISK, PARTED "probes.point=1,1")->warning_count, 0);
    problem = problem_of(&pool, DISK, PARTED "problem.side=interior\nprobes.point=1,0.5");
    assert_int_equal(problem->warning_count, 1);
    assert_refused(try_deck(&pool, DISK,
                            PARTED AS_SOURCE "problem.side=interior\nincident.center=1,0.5",
                            &problem),
                   "on the thin screen");
}

static void a_count_of_directions_covers_the_upper_half(void **state) {
    CQ_SCRATCH(pool);
    const cq_problem *problem = problem_of(&pool, DISK, ABOVE "farfield.count=5");
    for (int i = 0; i < 5; i++) {
        assert_near(problem->directions[i].x, cos(i * M_PI / 4), 1e-15);
        assert_near(problem->directions[i].y, sin(i * M_PI / 4), 1e-15);
    }
    problem = problem_of(&pool, DISK,
                         AS_BALL "incident.direction=0,0,-1\nproblem.ground=hard\n"
                                 "obstacle.disk.center=0,0,2\nfarfield.count=200");
    cq_vec mean = {0, 0, 0};
    for (size_t i = 0; i < 200; i++) {
        assert_true(problem->directions[i].z > 0);
        mean = cq_add(mean, cq_scale(1.0 / 200, problem->directions[i]));
    }
    assert_near(cq_distance(mean, (cq_vec){0, 0, 0.5}), 0, 5e-3);
}

static void a_lone_inner_probe_is_observed(void **state) {
    CQ_SCRATCH(pool);
    const cq_problem *problem = problem_of(
        &pool, DISK, FLUID "probes.ring=0,0,1.1,300\nprobes.point=0.25,0\nprobes.ring=0,0,3,305");
    cq_observers observers;
    assert_ok(cq_choose_observers(&pool, problem, (cq_drivers){0}, 0, NULL, &observers, &error));
    size_t inner = 0;
    for (size_t w = 0; w < observers.count; w++) {
        inner += cq_norm(observers.at[w].point) < 1;
    }
    assert_int_equal(inner, 1);
    assert_int_equal(observers.count, CQ_OBSERVED_PROBES);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(what_is_misplaced_is_refused_with_its_place),
        cmocka_unit_test(what_lies_on_the_ground_or_a_wall_is_accepted),
        cmocka_unit_test(probes_are_made_flush_with_the_ground_and_a_rim),
        cmocka_unit_test(a_probe_on_a_hard_screen_is_remarked_on),
        test_in_folder(a_partition_is_a_screen_in_a_room_and_dry_in_a_solid),
        cmocka_unit_test(a_count_of_directions_covers_the_upper_half),
        cmocka_unit_test(a_lone_inner_probe_is_observed)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
