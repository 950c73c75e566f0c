/* Pistons and a caller's data: how they are read, sampled, surveyed and known again. */
#include "discretisations.h"

#include "adapt/arrival.h"
#include "adapt/scout.h"
#include "problem/data_mark.h"

#define HARD "problem.boundary=hard\n"
#define PISTON HARD "incident.type=piston\nincident.direction=\n"
#define TWO_CAPS "patch.east.box=0.5,2,-2,2\npatch.west.box=-2,-0.5,-2,2\n"
#define SECOND "obstacle.other.shape=circle\nobstacle.other.radius=1\nobstacle.other.center=-4,0\n"
#define FLUID "obstacle.disk.boundary=fluid\nobstacle.disk.wave_speed=2\nobstacle.disk.density=3\n"

/* An arc of length 1e-3 that no node hits. */
#define SPECK "patch.speck.box=0,2,0.3015,0.30245\n"

static double burst(double time) {
    return sin(5 * time) * exp(-pow((time - 4) / 0.7, 2));
}

/* The burst, where 0 < x and y is between the two numbers of the context. */
static double on_strip(const double point[3], double time, void *context) {
    const double *strip = context;
    return point[0] > 0 && point[1] > strip[0] && point[1] < strip[1] ? burst(time) : 0;
}

static double counting(const double point[3], double time, void *context) {
    ++*(int *)context;
    return point[0] * time;
}

static void slips_in_a_piston_are_named(void **state) {
    static const char *const cases[][2] = {
        {PISTON SECOND, "one of the obstacles 'other', 'disk'"},
        {PISTON "incident.obstacle=ball", "no obstacle 'ball'; the deck has 'disk'"},
        {PISTON TWO_CAPS "incident.patch=north", "no patch 'north'; the deck has '"},
        {PISTON "incident.patch=north", "no section [patch.NAME]"},
        {PISTON SECOND "patch.east.box=0.5,2,-2,2\npatch.east.obstacle=disk\nincident.patch=east\n"
                       "incident.obstacle=other",
         "the patch 'east' lies on 'disk'"},
        {PISTON "patch.box=0.5,2,-2,2\npatch.patch.box=-2,-0.5,-2,2\nincident.patch=patch",
         "both [patch] and [patch.patch]"},
        {PISTON FLUID, "a piston on a fluid body is not supported"},
        {PISTON "incident.center=0,0", "does not go with type = piston"}};
    for (size_t i = 0; i < CQ_COUNT_OF(cases); i++) {
        CQ_SCRATCH(pool);
        const cq_problem *problem;
        assert_refused(try_deck(&pool, DISK, cases[i][0], &problem), cases[i][1]);
    }
    CQ_SCRATCH(pool);
    const cq_problem *soft = problem_of(&pool, DISK, PISTON "problem.boundary=soft");
    assert_int_equal(soft->warning_count, 1);
    assert_non_null(strstr(soft->warnings[0], "set boundary = hard"));
}

static void a_piston_on_a_whole_body_never_mixes_units(void **state) {
    static const struct {
        const char *assignments, *warning;
        bool rest, patch; /* whether they are driven */
    } cases[] = {{"patch.east.boundary=soft", NULL, true, false},
                 {"patch.east.boundary=soft\nincident.patch=east", "prescribes", false, true},
                 {"problem.boundary=soft", "prescribes", true, true},
                 {"problem.boundary=soft\npatch.east.boundary=hard", "stays at u = 0", false, true},
                 {"problem.boundary=soft\npatch.east.boundary=hard\npatch.east.box=-2,2,-2,2", NULL,
                  false, true},
                 {"patch.east.boundary=soft\npatch.east.box=-2,2,-2,2", "prescribes", true, true}};
    for (size_t i = 0; i < CQ_COUNT_OF(cases); i++) {
        CQ_SCRATCH(pool);
        const char *assignments;
        assert_ok(cq_format(&pool, &assignments, &error, PISTON "%s", cases[i].assignments));
        const cq_problem *problem =
            problem_of(&pool, DISK "[patch.east]\nbox = 0.5, 2, -2, 2\n", assignments);
        const cq_obstacle *disk = problem->scene.obstacles;
        assert_int_equal(cq_has_piston(problem, (cq_site){disk, NULL}), cases[i].rest);
        assert_int_equal(cq_has_piston(problem, (cq_site){disk, disk->patches}), cases[i].patch);
        assert_int_equal(problem->warning_count, cases[i].warning != NULL);
        assert_true(!cases[i].warning || strstr(problem->warnings[0], cases[i].warning));
    }
}

static uint64_t fingerprint_of(const char *assignments) {
    CQ_SCRATCH(pool);
    return problem_of(&pool, DISK, assignments)->physics_fingerprint;
}

static void the_fingerprint_knows_the_site_and_not_its_name(void **state) {
    const uint64_t east = fingerprint_of(PISTON TWO_CAPS "incident.patch=east");
    assert_true(east != fingerprint_of(PISTON TWO_CAPS "incident.patch=west"));
    assert_true(east != fingerprint_of(PISTON TWO_CAPS));
    assert_true(east == fingerprint_of(PISTON "patch.b.box=-2,-0.5,-2,2\npatch.a.box=0.5,2,-2,2\n"
                                              "incident.patch=a\nincident.obstacle=disk"));
    assert_true(fingerprint_of(PISTON) == fingerprint_of(PISTON "incident.obstacle=disk"));
    assert_true(fingerprint_of(PISTON SECOND "incident.obstacle=disk") !=
                fingerprint_of(PISTON SECOND "incident.obstacle=other"));
}

static void a_functional_weighs_each_source_term(void **state) {
    CQ_SCRATCH(pool);
    cq_problem problem =
        *problem_of(&pool, DISK, PISTON TWO_CAPS "incident.patch=east\nincident.amplitude=3");
    int calls = 0;
    problem.own_data = (cq_own_data){counting, &calls};
    const cq_trace traces[] = {{.point = {1, 0, 0}}, {.point = {-1, 0, 0}}, {.point = {1, 0, 0}}};
    const cq_site east = cq_site_near(problem.scene.obstacles, traces[0].point);
    const cq_drive drives[] = {
        {east, 2}, {cq_site_near(problem.scene.obstacles, traces[1].point), 0.5}, {east, 0}};
    const cq_data_sampler data =
        cq_data_sampler_of(&problem, (cq_functionals){1, 3, traces, .drives = drives});
    double values[8];
    assert_ok(data.base.sample(&data.base, 0, (cq_time_grid){3, 0.25, 8}, values, &error));
    for (int n = 0; n < 8; n++) {
        const double time = 3 + 0.25 * n;
        assert_near(values[n], 2 * (time - 3 * burst(time)) - 0.5 * time, 1e-13);
    }
    assert_int_equal(calls, 16);
}

static void the_ground_adds_the_image_of_a_wave(void **state) {
    for (int sign = -1; sign <= 1; sign += 2) {
        CQ_SCRATCH(pool);
        const cq_problem *problem =
            problem_of(&pool, DISK,
                       sign > 0 ? "problem.ground=hard\nobstacle.disk.center=0,2"
                                : "problem.ground=soft\nobstacle.disk.center=0,2");
        const cq_trace slope = {{1, 0.4, 0}, .gradient = {0, 1, 0}};
        const double step = 1e-5;
        double value = 0;
        assert_ok(
            cq_incident_sample(problem->incident, &slope, (cq_time_grid){4, 0, 1}, &value, &error));
        const double above = burst(4.4 + step) + sign * burst(3.6 - step);
        const double below = burst(4.4 - step) + sign * burst(3.6 + step);
        assert_near(value, (above - below) / (2 * step), 1e-8);
    }
}

/* Far under a wavelength, the field on a piston is about g times its radius. */
static void a_speck_that_vibrates_is_surveyed(void **state) {
    CQ_SCRATCH(pool);
    const cq_problem *problem = problem_of(&pool, DISK, PISTON SPECK "incident.patch=speck");
    cq_excitation *excitation = excitation_of(&pool, problem);
    assert_ok(cq_find_arrival(problem, excitation, &excitation->arrival, &error));
    assert_int_equal(excitation->arrival.silence, CQ_AUDIBLE);
    assert_near(excitation->levels.on_wall, 5e-4, 1e-4);
    assert_near(excitation->profile.typical_frequency, 5, 0.2);
    assert_true(excitation->levels.unbounded);

    problem = problem_of(&pool, DISK, PISTON SPECK "incident.patch=speck\nprobes.point=21,0");
    excitation = excitation_of(&pool, problem);
    assert_ok(cq_find_arrival(problem, excitation, &excitation->arrival, &error));
    assert_int_equal(excitation->arrival.silence, CQ_LATE_ECHO);
    assert_near(excitation->arrival.echo, 20 + 4 - 1.1, 0.3);
}

static void a_callback_is_scouted_between_the_nodes(void **state) {
    CQ_SCRATCH(pool);
    cq_problem problem = *problem_of(&pool, DISK, HARD "incident.amplitude=0");
    double strip[] = {0.01, 0.05}; /* the survey's nodes are at 0 and 0.065 */
    problem.own_data = (cq_own_data){on_strip, strip};
    cq_excitation excitation;
    assert_ok(cq_excitation_survey(&pool, &problem, &excitation, &error));
    assert_ok(cq_scout_own_data(&pool, &problem, 10, &excitation, &error));
    assert_int_equal(excitation.drivers.count, 1);
    assert_near(excitation.drivers.at->size, 0.02, 0.003);
    assert_near(excitation.drivers.at->frequency, 5, 0.2);
    assert_ok(
        cq_profile_measure(&problem.time, 10, &excitation.survey, &excitation.profile, &error));
    assert_false(excitation.profile.silent);
}

static void the_mark_sees_data_on_a_speck(void **state) {
    CQ_SCRATCH(pool);
    cq_problem problem = *problem_of(&pool, DISK, HARD SPECK);
    double strip[] = {0.3015, 0.30245};
    problem.own_data = (cq_own_data){on_strip, strip};
    cq_data_mark mark;
    bool fit = false;
    assert_ok(cq_mark_data(&problem, problem.sizes, 10, &mark, &error));
    assert_ok(cq_data_fit_mark(&problem, mark, &fit, &error));
    assert_true(fit);
    strip[1] = strip[0];
    assert_ok(cq_data_fit_mark(&problem, mark, &fit, &error));
    assert_false(fit);
}

static void a_dry_base_is_not_surveyed(void **state) {
    CQ_SCRATCH(pool);
    const cq_problem *problem = problem_of(&pool, DISK, AS_SQUARE HARD "problem.ground=soft");
    const cq_excitation *excitation = excitation_of(&pool, problem);
    assert_in_range(excitation->node_count, 70, 74);
    for (size_t i = 0; i < excitation->node_count; i++) {
        assert_true(excitation->nodes[i].point.y > 0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(slips_in_a_piston_are_named),
        cmocka_unit_test(a_piston_on_a_whole_body_never_mixes_units),
        cmocka_unit_test(the_fingerprint_knows_the_site_and_not_its_name),
        cmocka_unit_test(a_functional_weighs_each_source_term),
        cmocka_unit_test(the_ground_adds_the_image_of_a_wave),
        cmocka_unit_test(a_speck_that_vibrates_is_surveyed),
        cmocka_unit_test(a_callback_is_scouted_between_the_nodes),
        cmocka_unit_test(the_mark_sees_data_on_a_speck),
        cmocka_unit_test(a_dry_base_is_not_surveyed)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
