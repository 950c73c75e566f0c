/* The search for panels, against power laws in place of solves. */
#include "decks.h"
#include "folder.h"
#include "solids.h"

#include "methods/method.h"

typedef struct law {
    double at_100, order; /* the error on 100 panels, and how it falls */
    int trial_count;
    size_t first_trial, last_trial;
    cq_solver_choice last_solver;
} law;

static double error_of(const law *rule, size_t panels) {
    return rule->at_100 * pow((double)panels / 100, -rule->order);
}

static cq_status follow(void *context, cq_space_sizes sizes, double *found, cq_error *message) {
    (void)message;
    law *rule = context;
    rule->first_trial = rule->trial_count++ ? rule->first_trial : sizes.panels;
    rule->last_trial = sizes.panels;
    rule->last_solver = sizes.solver;
    *found = error_of(rule, sizes.panels);
    return CQWAVE_OK;
}

static cq_size_choice choose(const char *assignments, bool minimal, double target,
                             size_t solve_count, law *rule) {
    CQ_SCRATCH(pool);
    save_file("cube.obj", CUBE);
    cq_problem problem = *problem_of(&pool, DISK, assignments);
    problem.steps_given = !minimal;
    const cq_size_search search = {&problem,
                                   .typical_frequency = 1,
                                   .target = target,
                                   .solve_count = solve_count,
                                   .solver = problem.sizes.solver,
                                   .trial = follow,
                                   .context = rule};
    cq_size_choice choice = {0};
    assert_ok(problem.method->choose_sizes(&search, &choice, &error));
    if (rule->trial_count > 1) {
        assert_near(choice.expected / error_of(rule, choice.sizes.panels), 1, 1e-9);
    }
    return choice;
}

#define BALL AS_BALL "space.method=galerkin\nspace.solver=dense\n"
#define MESH BALL "obstacle.disk.shape=mesh\nobstacle.disk.radius=\nobstacle.disk.file=cube.obj\n"
#define ANY_SOLVER "space.solver=\n"
#define GIVEN "time.tolerance=1e-4\n"

static void a_mesh_is_refined_only_for_a_given_tolerance(void **state) {
    (void)state;
    law rule = {.at_100 = 1e-2, .order = 2.0 / 3};
    assert_int_equal(choose(MESH, false, 0, 30, &rule).sizes.panels, 12);
    assert_int_equal(rule.trial_count, 0);
    const cq_size_choice choice = choose(MESH GIVEN, false, 1e-3, 30, &rule);
    assert_int_equal(rule.first_trial, 12);
    assert_in_range(choice.sizes.panels, 3162, 1.25 * 3162);
    assert_false(choice.missed);
}

static void a_target_out_of_reach_costs_little(void **state) {
    (void)state;
    size_t before = SIZE_MAX;
    for (size_t solves = 10; solves <= 1000; solves *= 10) {
        law rule = {.at_100 = 1e-2, .order = 0.5};
        const cq_size_choice choice = choose(MESH GIVEN, false, 1e-4, solves, &rule);
        assert_true(choice.missed);
        assert_in_range(choice.sizes.panels, 100, cq_min(before / 2, 3500));
        assert_in_range(rule.last_trial, 12, 2200);
        before = choice.sizes.panels;
    }
}

static void few_solves_go_further(void **state) {
    (void)state;
    const law rule = {.at_100 = 1e-2, .order = 1.5};
    const double target = error_of(&rule, 7400);
    law few = rule;
    law many = rule;
    const cq_size_choice choice = choose(BALL GIVEN, false, target, 10, &few);
    assert_true(!choice.missed && choice.expected <= target);
    assert_true(choose(BALL GIVEN, false, target, 1000, &many).missed);
}

static void a_minimal_deck_is_quick_and_fair(void **state) {
    (void)state;
    const cq_size_choice quick = choose(BALL, true, 1e-8, 40, &(law){.at_100 = 1e-2, .order = 1});
    assert_in_range(quick.sizes.panels, 800, 1400); /* a quarter of a second each */
    assert_true(!quick.missed && quick.expected <= quick.target);

    const cq_size_choice fair = choose(BALL, true, 1e-8, 40, &(law){.at_100 = 0.3, .order = 1});
    assert_in_range(fair.sizes.panels, 3000, 1.25 * 3000);
    assert_false(fair.missed);

    assert_true(choose(BALL, true, 1e-8, 40, &(law){.at_100 = 10, .order = 1}).missed);
}

static void a_near_source_takes_no_panels_from_the_wave(void **state) {
    (void)state;
    law far = {.at_100 = 1e-9, .order = 1};
    law near = far;
    choose(BALL AS_SOURCE "incident.center=0,0,3", false, 1e-3, 30, &far);
    choose(BALL AS_SOURCE "incident.center=0,0,1.0001", false, 1e-3, 30, &near);
    assert_in_range(near.first_trial, far.first_trial + 50, far.first_trial + 500);
}

static void compression_goes_further_within_the_same_time(void **state) {
    (void)state;
    const law rule = {.at_100 = 1e-2, .order = 1};
    const double target = error_of(&rule, 20000);
    law dense = rule;
    law few = rule;
    law many = rule;
    assert_true(choose(BALL GIVEN, false, target, 70, &dense).missed);
    const cq_size_choice choice = choose(BALL GIVEN ANY_SOLVER, false, target, 70, &few);
    assert_false(choice.missed);
    assert_in_range(choice.sizes.panels, 20000, 1.25 * 20000);
    assert_true(few.last_solver == CQ_COMPRESSED && choice.sizes.solver == CQ_COMPRESSED);
    assert_true(choose(BALL GIVEN ANY_SOLVER, false, target, 7000, &many).missed);
}

static void large_trials_do_not_outweigh_a_short_run(void **state) {
    (void)state;
    law rule = {.at_100 = 1e-2, .order = 0.5};
    const double target = error_of(&rule, 25000);
    const cq_size_choice choice = choose(BALL GIVEN ANY_SOLVER, false, target, 8, &rule);
    assert_true(choice.expected <= target);
    assert_in_range(rule.last_trial, 100, 7680);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_mesh_is_refined_only_for_a_given_tolerance),
        cmocka_unit_test(a_target_out_of_reach_costs_little),
        cmocka_unit_test(few_solves_go_further),
        cmocka_unit_test(a_minimal_deck_is_quick_and_fair),
        cmocka_unit_test(a_near_source_takes_no_panels_from_the_wave),
        cmocka_unit_test(compression_goes_further_within_the_same_time),
        cmocka_unit_test(large_trials_do_not_outweigh_a_short_run),
    };
    return cmocka_run_group_tests(tests, enter_folder, leave_folder);
}
