/* What compression changes in a plan, without any solve. */
#include "discretisations.h"

#include "adapt/compression.h"
#include "time/accuracy.h"
#include "time/transform.h"

#define COMPRESSED "space.solver=compressed\n"
#define SPECTRAL "time.scheme=spectral\n"
#define FINE_DISK COMPRESSED "space.panels=2000\n"

static cq_discretisation compressed_of(cq_pool *pool, const char *assignments) {
    cq_discretisation made = discretisation_of(pool, assignments);
    cq_density_layout layout = {0};
    assert_ok(cq_compressed_layout(pool, &made, &layout, &error));
    assert_ok(cq_plan_create(pool, &made.problem->time, &layout, &made.plan, &error));
    return made;
}

static double finest_of(const cq_plan *plan) {
    double finest = INFINITY;
    for (size_t solve = 0; solve < plan->layout.solve_count; solve++) {
        const double accuracy = cq_plan_frequency(plan, solve).accuracy;
        assert_true(accuracy >= 1e-14 && accuracy <= 1e-2);
        finest = fmin(finest, accuracy);
    }
    return finest;
}

/* The peak in time of errors that are as large as the accuracies allow, with scattered phases. */
static double peak_of_errors(cq_pool *pool, const cq_discretisation *run) {
    const cq_plan *plan = &run->plan;
    const size_t count = plan->layout.solve_count;
    double *amplitudes = cq_pool_allocate(pool, count, sizeof *amplitudes, &error);
    cq_complex *errors = cq_pool_allocate(pool, count, sizeof *errors, &error);
    cq_inverse *inverse = NULL;
    assert_ok(cq_plan_amplitudes(plan, &run->excitation->survey, amplitudes, &error));
    assert_ok(cq_inverse_create(pool, plan, plan->layout.period, &inverse, &error));
    for (size_t solve = 0; solve < count; solve++) {
        errors[solve] = cq_plan_frequency(plan, solve).accuracy * amplitudes[solve] *
                        cexp(I * (double)(solve * solve));
    }
    return cq_inverse_peak(inverse, errors, (int64_t)plan->settings.steps);
}

/* What the model takes an observer to hear of such an error. */
static double share_observed(void) {
    const cq_plan plan = {.layout = {.indices = &(uint64_t){0}, .accuracies = &(double){1}}};
    return cq_solve_noise(&plan, 0, 1, 0);
}

static void errors_within_the_accuracies_come_to_about_the_tolerance(void **state) {
    (void)state;
    const char *const decks[] = {FINE_DISK SPECTRAL "time.tolerance=1e-3",
                                 FINE_DISK SPECTRAL "time.tolerance=1e-7",
                                 FINE_DISK SPECTRAL "time.tolerance=1e-4\ntime.final=40"};
    for (size_t i = 0; i < CQ_COUNT_OF(decks); i++) {
        CQ_SCRATCH(pool);
        const cq_discretisation run = compressed_of(&pool, decks[i]);
        const double peak = share_observed() * peak_of_errors(&pool, &run);
        assert_true(peak > run.problem->time.tolerance / 30 && peak < run.problem->time.tolerance);
        const cq_plan *plan = &run.plan;
        assert_below(10 * finest_of(plan), plan->layout.accuracies[plan->layout.solve_count - 1]);
    }
}

static void the_tail_leaves_its_share_to_the_others(void **state) {
    (void)state;
    const uint64_t indices[] = {1, 2, 3, 4};
    const double sizes[] = {1, 0.1, 1e-12, 0};
    double accuracies[4];
    const cq_plan plan = {
        .layout = {.log_radius = -0.1, .solve_count = 4, indices, .accuracies = accuracies},
        .sample_count = 16};
    cq_plan_spread_noise(&plan, sizes, 20, 1e-5, 1e-14, accuracies);
    assert_near(accuracies[1] / accuracies[0], 10, 1e-9);
    assert_true(accuracies[2] == 1e-2 && accuracies[3] == 1e-2);
    assert_near(cq_solve_noise(&plan, 0, sizes[0], 20), 1e-5 / sqrt(2), 1e-12);
    assert_near(cq_plan_noise(&plan, sizes, 30), 1e-5 * M_E, 1e-12);
}

static void triangles_stay_within_single_precision_unless_the_window_forbids(void **state) {
    CQ_SCRATCH(pool);
#define BALL AS_BALL COMPRESSED SPECTRAL "space.panels=2000\n"
    const cq_discretisation needed = compressed_of(&pool, BALL);
    const cq_discretisation all = compressed_of(&pool, BALL "time.frequencies=all");
    assert_true(finest_of(&needed.plan) >= 1e-6);
    assert_below(finest_of(&all.plan), 1e-7);
    assert_true(needed.plan.layout.solve_count < plan_of(&pool, BALL).plan.layout.solve_count);
}

static void a_resolved_band_alone_takes_exact_delays(void **state) {
    CQ_SCRATCH(pool);
#define COARSE_DISK COMPRESSED "space.panels=100\ntime.scheme=radau2\n"
    const cq_plan exact = compressed_of(&pool, COARSE_DISK).plan;
    for (size_t solve = 0; solve < exact.layout.solve_count; solve++) {
        const cq_frequency frequency = cq_plan_frequency(&exact, solve);
        assert_true(frequency.shift_step == 0 && exact.layout.stages[solve] == 0);
        assert_near(cabs(frequency.s - frequency.exact_s), 0, 1e-12);
    }
    const cq_plan stepped = compressed_of(&pool, COARSE_DISK "time.steps=24").plan;
    assert_near(cq_plan_frequency(&stepped, 0).shift_step, 10.0 / 24, 1e-15);
    assert_false(compressed_of(&pool, COARSE_DISK "time.modified=false").plan.layout.exact_delays);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(errors_within_the_accuracies_come_to_about_the_tolerance),
        cmocka_unit_test(the_tail_leaves_its_share_to_the_others),
        cmocka_unit_test(triangles_stay_within_single_precision_unless_the_window_forbids),
        cmocka_unit_test(a_resolved_band_alone_takes_exact_delays),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
