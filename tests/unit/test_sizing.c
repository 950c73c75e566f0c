/* The searches for sizes, against laws of convergence in place of solves. */
#include "discretisations.h"

#include "adapt/trial.h"

typedef struct law {
    double (*error)(cq_space_sizes sizes);
    int trial_count;
    int failing_trial; /* counted from 1; 0 for none */
} law;

static cq_status follow(void *context, cq_space_sizes sizes, double *found, cq_error *message) {
    law *rule = context;
    *found = rule->error(sizes);
    return ++rule->trial_count == rule->failing_trial ? CQWAVE_STOPPED : CQWAVE_OK;
}

static cq_status search(const char *assignments, double frequency, double target, law *rule,
                        cq_size_choice *choice) {
    CQ_SCRATCH(pool);
    const cq_problem *problem = problem_of(&pool, DISK, assignments);
    const cq_size_search sought = {
        problem,        frequency,         frequency,         frequency,
        target,         .rounding = 1e-13, .solve_count = 50, .trial = rule ? follow : NULL,
        .context = rule};
    return problem->method->choose_sizes(&sought, choice, &error);
}

static cq_size_choice choose(const char *assignments, double target, law *rule) {
    cq_size_choice choice = {0};
    assert_ok(search(assignments, 5, target, rule, &choice));
    return choice;
}

static double exponential(cq_space_sizes sizes) {
    return exp(-(double)sizes.sources / 10);
}

static double stalling(cq_space_sizes sizes) {
    return exponential(sizes) + 1e-4;
}

/* As with a singularity at radius 0.9, which the sources must lie beyond. */
static double needing_shallow_sources(cq_space_sizes sizes) {
    return pow(10, -10 * fmin(sizes.source_radius / 0.9, 1));
}

static double third_order(cq_space_sizes sizes) {
    return pow((double)sizes.panels / 10, -3);
}

#define SPECTRAL "time.scheme=spectral\n"
#define GALERKIN "space.method=galerkin\n"

static void sources_grow_just_past_the_target(void **state) {
    for (int digits = 2; digits <= 10; digits += 2) {
        const double needed = 10 * digits * log(10);
        const cq_size_choice choice = choose(SPECTRAL, pow(10, -digits), &(law){exponential});
        assert_in_range(choice.sizes.sources, needed, 1.25 * needed + 1);
        assert_int_equal(choice.sizes.points, 2 * choice.sizes.sources);
        assert_true(choice.sizes.source_radius > 0 && choice.sizes.source_radius < 1);
        assert_false(choice.missed);
    }
    assert_true(choose("problem.side=interior\nprobes.point=0,0", 1e-3, &(law){exponential})
                    .sizes.source_radius > 1);
}

static void sources_that_stop_helping_stop_growing(void **state) {
    const cq_size_choice choice = choose(SPECTRAL, 1e-10, &(law){stalling});
    assert_true(choice.missed);
    assert_in_range(choice.sizes.sources, 90, 200); /* the two terms meet at 92 */
}

static double slow(cq_space_sizes sizes) {
    return 1e-4 * exp(-(double)sizes.sources / 500) + exponential(sizes);
}

/* 1e-10 would take 6900 sources, past the limit of 4000. */
static void a_target_out_of_reach_is_not_chased_at_length(void **state) {
    const cq_size_choice choice = choose(SPECTRAL " space.method=mfs", 1e-10, &(law){slow});
    assert_true(choice.missed && choice.sizes.sources < 1500);
    assert_near(choice.expected, slow(choice.sizes), 0);
}

static void given_sizes_are_kept_and_the_depth_is_searched(void **state) {
    const cq_size_choice choice =
        choose(SPECTRAL "space.points=101", 2e-10, &(law){needing_shallow_sources});
    assert_true(choice.sizes.points == 101 && choice.sizes.sources == 51);
    assert_below(needing_shallow_sources(choice.sizes), 2e-10);

    law unused = {exponential};
    assert_near(
        choose("space.sources=30\nspace.source_radius=0.5", 1e-9, &unused).sizes.source_radius, 0.5,
        0);
    assert_int_equal(unused.trial_count, 0);
}

static void panels_follow_their_order_in_few_trials(void **state) {
    law rule = {third_order};
    const cq_size_choice choice = choose(GALERKIN, 1e-6, &rule);
    assert_in_range(choice.sizes.panels, 1000, 1200);
    assert_in_range(rule.trial_count, 2, 4);
    assert_false(choice.missed);
}

static void without_trials_the_wave_is_resolved(void **state) {
    cq_size_choice choice = {0};
    assert_ok(search(GALERKIN, 100, 1e-6, NULL, &choice));
    assert_in_range(choice.sizes.panels, 6 * 100, 20 * 100); /* the disk is 100 wavelengths round */
    assert_refused(search(GALERKIN, 1e5, 1e-6, NULL, &choice),
                   "space.panels: the obstacles are so many");
    assert_refused(search("", 1e5, 1e-6, NULL, &choice),
                   "space.sources: the obstacles are so many");
}

static void a_trial_that_fails_ends_the_search(void **state) {
    for (int galerkin = 0; galerkin < 2; galerkin++) {
        law rule = {galerkin ? third_order : exponential, .failing_trial = 2};
        cq_size_choice choice;
        assert_int_equal(search(galerkin ? GALERKIN : "", 5, 1e-9, &rule, &choice), CQWAVE_STOPPED);
        assert_int_equal(rule.trial_count, 2);
    }
}

static double target_of(const char *assignments) {
    CQ_SCRATCH(pool);
    const cq_discretisation run = plan_of(&pool, assignments);
    return cq_size_target(&run).target;
}

static void the_target_follows_the_tolerance_and_the_scheme(void **state) {
    assert_near(target_of(SPECTRAL "time.tolerance=1e-7"), 1e-7, 0);
    const double coarse = target_of("time.modified=false\ntime.steps=8192");
    const double fine = target_of("time.modified=false\ntime.steps=16384");
    assert_near(coarse / fine, 4, 0.01); /* BDF2 is of second order */
}

/* The burst's spectrum is exp(-((omega - 5) 0.7 / 2)^2). */
static void trials_span_the_band_from_its_summit(void **state) {
    CQ_SCRATCH(pool);
    const cq_discretisation run = plan_of(&pool, "");
    const cq_time_settings settings = cq_trial_settings(run.problem, 1e-8);
    cq_density_layout layout = {0};
    cq_plan plan;
    cq_trial_weights weights;
    assert_ok(cq_trial_design(&pool, &run, &settings, &layout, &weights, &error));
    assert_ok(cq_plan_create(&pool, &settings, &layout, &plan, &error));
    assert_int_equal(layout.solve_count, 4);
    assert_near(cimag(cq_plan_frequency(&plan, 0).s), 5, 0.5);
    assert_near(cimag(cq_plan_frequency(&plan, 3).s), 5 + 2 / 0.7 * sqrt(log(1e9)), 0.5);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sources_grow_just_past_the_target),
        cmocka_unit_test(sources_that_stop_helping_stop_growing),
        cmocka_unit_test(a_target_out_of_reach_is_not_chased_at_length),
        cmocka_unit_test(given_sizes_are_kept_and_the_depth_is_searched),
        cmocka_unit_test(panels_follow_their_order_in_few_trials),
        cmocka_unit_test(without_trials_the_wave_is_resolved),
        cmocka_unit_test(a_trial_that_fails_ends_the_search),
        cmocka_unit_test(the_target_follows_the_tolerance_and_the_scheme),
        cmocka_unit_test(trials_span_the_band_from_its_summit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
