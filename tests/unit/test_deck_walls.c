/* The keys of walls: which section holds, what is refused, and what is hashed. */
#include "decks.h"

#define LINED "problem.boundary=impedance\n"
#define FLUID                                                                                      \
    "obstacle.disk.boundary=fluid\nobstacle.disk.wave_speed=0.7\nobstacle.disk.density=2\n"
#define AS_SCREEN "obstacle.disk.shape=path\nobstacle.disk.radius=\nobstacle.disk.line=0,0,1,0\n"
#define PATCH "patch.top.box=-2, 2, 0, 2\n"
#define IN_AIR "problem.wave_speed=343\n"

static const cq_wall *wall_of(const cq_problem *problem) {
    return &problem->scene.obstacles[0].wall;
}

static void faults_are_named(void **state) {
    (void)state;
    const char *cases[][3] = {
        {LINED "problem.impedance=1\nproblem.mass=-1", "problem.mass", "active"},
        {LINED "problem.stiffness=-2", "problem.stiffness", "negative"},
        {LINED "problem.impedance=0\nproblem.mass=0", "problem.impedance", "must be positive"},
        {LINED "problem.mass=1e-200", "problem.mass", "below the limit"},
        {LINED "problem.mass=1\nproblem.thickness=1", "problem.thickness", "two kinds"},
        {LINED "problem.impedance=1\nproblem.absorption=1, 0.5", "absorption", "two kinds"},
        {LINED "problem.thickness=0.1", "problem.thickness", "needs the key flow_resistivity"},
        {LINED "problem.flow_resistivity=1e4", "flow_resistivity", "needs the key thickness"},
        {LINED "problem.flow_resistivity=-1\nproblem.thickness=1", "flow_resistivity", "positive"},
        {LINED "problem.absorption=125, 0.1, 250", "problem.absorption", "pairs"},
        {LINED "problem.absorption=0.3", "problem.absorption", "pairs"},
        {LINED "problem.absorption=125, -0.1", "problem.absorption", "active"},
        {LINED "problem.absorption=125, 2, 250, 6", "problem.absorption", "percentage"},
        {LINED "problem.absorption=0, 0.1", "problem.absorption", "positive"},
        {LINED "problem.absorption=2, 0.1, 1, 0.2, 2, 0.3", "problem.absorption", "twice"},
        {LINED "problem.absorption=1, 0.1, 1e9, 0.2", "problem.absorption", "octaves"},
        {"problem.absorption=1, 0.1", "problem.absorption", "without boundary = impedance"},
        {"problem.boundary=hard\nobstacle.disk.mass=1", "disk.mass", "boundary = impedance"},
        {"obstacle.disk.density=2", "disk.density", "without boundary = fluid"},
        {FLUID "obstacle.disk.density=", "disk.density", "missing"},
        {FLUID "obstacle.disk.density=0", "disk.density", "positive"},
        {FLUID "obstacle.disk.wave_speed=\nproblem.wave_speed=2", "disk.wave_speed", "missing"},
        {PATCH "patch.top.impedance=2", "top.impedance", "without boundary = impedance"},
        {PATCH "patch.top.boundary=fluid", "top.boundary", "cannot be fluid"},
        {FLUID AS_SCREEN, "disk.boundary", "screen"}};
    for (size_t i = 0; i < CQ_COUNT_OF(cases); i++) {
        CQ_SCRATCH(pool);
        const cq_problem *problem;
        const cq_status status = try_deck(&pool, DISK, cases[i][0], &problem);
        assert_refused(status, cases[i][2]);
        assert_refused(status, cases[i][1]);
    }
}

static void doubts_are_warned_of(void **state) {
    (void)state;
    const char *cases[][2] = {
        {"problem.boundary=hard\nproblem.impedance=2", NULL},
        {"problem.boundary=hard\nproblem.mass=2", "problem.mass: this key has no effect"},
        {LINED "problem.mass=2\nobstacle.disk.mass=3", "problem.mass: this key has no effect"},
        {LINED "problem.absorption=1, 0.2, 2, 0.5", NULL},
        {LINED "problem.absorption=1, 0.8, 2, 1.05", "at most 0.951"},
        {LINED "problem.absorption=1, 0.05, 2, 0.9, 4, 0.05, 8, 0.9", "the fit is poor"},
        {LINED "problem.flow_resistivity=1e4\nproblem.thickness=0.1\n" IN_AIR, NULL},
        {LINED "problem.flow_resistivity=1e4\nproblem.thickness=0.1", "metres and seconds"}};
    for (size_t i = 0; i < CQ_COUNT_OF(cases); i++) {
        CQ_SCRATCH(pool);
        const cq_problem *problem = problem_of(&pool, DISK, cases[i][0]);
        assert_int_equal(problem->warning_count, cases[i][1] != NULL);
        assert_true(!cases[i][1] || strstr(problem->warnings[0], cases[i][1]));
    }
}

static void a_fluid_body_has_a_speed_of_its_own(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const cq_problem *problem = problem_of(&pool, DISK, FLUID "problem.wave_speed=3");
    assert_int_equal(wall_of(problem)->kind, CQ_FLUID);
    assert_true(wall_of(problem)->wave_speed == 0.7 && wall_of(problem)->density == 2);
    assert_true(problem->scene.wave_speed == 3);
}

static void fingerprints_follow_the_wall_and_not_its_spelling(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const char *spellings[][2] = {
        {LINED "problem.impedance=2", LINED "obstacle.disk.impedance=2\nproblem.mass=0"},
        {LINED "problem.mass=2", LINED "problem.impedance=0\nobstacle.disk.mass=2"},
        {LINED "problem.stiffness=2", LINED "problem.thickness=1\nobstacle.disk.stiffness=2"},
        {LINED "problem.absorption=1, 0.2, 2, 0.5",
         LINED "problem.mass=1\nobstacle.disk.absorption=2 0.5\nobstacle.disk.absorption=1 0.2"},
        {LINED "problem.absorption=1, 0.5, 2, 0.2", LINED "problem.absorption=1 0,5; 2 0,2"},
        {LINED "problem.flow_resistivity=2\nproblem.thickness=3",
         LINED "problem.flow_resistivity=2\nobstacle.disk.thickness=3"},
        {LINED "problem.flow_resistivity=3\nproblem.thickness=2",
         LINED "problem.thickness=2\nproblem.flow_resistivity=3"},
        {FLUID, "problem.boundary=fluid\nobstacle.disk.density=2\nobstacle.disk.wave_speed=0.7"},
        {FLUID "obstacle.disk.density=3", FLUID "obstacle.disk.density=3.0"}};
    uint64_t seen[CQ_COUNT_OF(spellings)];
    for (size_t i = 0; i < CQ_COUNT_OF(spellings); i++) {
        const cq_problem *problem = problem_of(&pool, DISK, spellings[i][0]);
        assert_same_fingerprints(problem, problem_of(&pool, DISK, spellings[i][1]));
        seen[i] = problem->physics_fingerprint;
        for (size_t j = 0; j < i; j++) {
            assert_int_not_equal(seen[i], seen[j]);
        }
    }
}

/* What is known of a wall so far, going from the widest section inwards. */
typedef struct lining {
    bool fitted;
    double terms[3];
} lining;

static void draw_material(uint64_t *seed, const char *section, page *assignments, lining *wall) {
    const char *keys[] = {"impedance", "mass", "stiffness"};
    const size_t chosen = draw_below(seed, 10);
    if (chosen >= 8) {
        add_text(assignments, "%s.absorption=1, 0.25\n", section);
        *wall = (lining){.fitted = true};
    }
    for (size_t i = 0; chosen < 8 && i < CQ_COUNT_OF(keys); i++) {
        if (chosen >> i & 1) {
            wall->fitted = false;
            wall->terms[i] = (double)(1 + draw_below(seed, 9)) / 4;
            add_text(assignments, "%s.%s=%g\n", section, keys[i], wall->terms[i]);
        }
    }
}

static void assert_lined(const cq_wall *wall, lining expected, double fitted_impedance) {
    const cq_complex s = cq_complex_of(0.3, 2);
    const double *terms = expected.terms;
    const cq_complex impedance =
        expected.fitted ? fitted_impedance : terms[0] + terms[1] * s + terms[2] / s;
    assert_below(cabs(cq_wall_admittance(wall, s) * impedance - 1), 1e-14);
    assert_int_equal(wall->impedance > 0, terms[1] == 0 && terms[2] == 0);
}

static void the_narrowest_section_holds(void **state) {
    (void)state;
    CQ_SCRATCH(lasting);
    const double fitted =
        wall_of(problem_of(&lasting, DISK, LINED "problem.absorption=1, 0.25"))->impedance;
    uint64_t seed = 3;
    for (int round = 0; round < 200; round++) {
        CQ_SCRATCH(pool);
        page assignments = {0};
        lining body = {0};
        add_text(&assignments, LINED PATCH);
        draw_material(&seed, "problem", &assignments, &body);
        draw_material(&seed, "obstacle.disk", &assignments, &body);
        if (!body.fitted && body.terms[0] + body.terms[1] + body.terms[2] == 0) {
            const cq_problem *problem;
            assert_refused(try_deck(&pool, DISK, assignments.text, &problem), "is missing");
            continue;
        }
        lining patch = body;
        draw_material(&seed, "patch.top", &assignments, &patch);
        const cq_obstacle *disk = problem_of(&pool, DISK, assignments.text)->scene.obstacles;
        assert_lined(&disk->wall, body, fitted);
        assert_lined(&disk->patches[0].wall, patch, fitted);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(faults_are_named), cmocka_unit_test(doubts_are_warned_of),
        cmocka_unit_test(a_fluid_body_has_a_speed_of_its_own),
        cmocka_unit_test(fingerprints_follow_the_wall_and_not_its_spelling),
        cmocka_unit_test(the_narrowest_section_holds)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
