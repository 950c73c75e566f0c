/* The error estimate and its warnings, from misfits and findings that are given. */
#include "discretisations.h"

#include "adapt/dispersion.h"
#include "adapt/warnings.h"

/* Outside the unit ball, a uniform misfit of 1 is an error of exp(-s (r - 1)) / r. */
static void a_smooth_misfit_radiates_about_its_true_error(void **state) {
    CQ_SCRATCH(pool);
    const cq_discretisation ball = discretisation_of(
        &pool, AS_BALL "space.points=800\nspace.sources=40\nspace.source_radius=0.5\n"
                       "probes.point=1.3, 0, 0\nprobes.point=0, 2, 0\nprobes.point=0, 0, 9");
    const cq_observers observers = ball.excitation->observers;
    assert_true(observers.count >= 3 && observers.count < 5);
    cq_complex misfits[801];
    for (size_t i = 0; i < CQ_COUNT_OF(misfits); i++) {
        misfits[i] = 1;
    }
    cq_radiation *radiation = NULL;
    assert_ok(cq_radiation_create(&pool, &ball, &radiation, &error));
    for (int k = 0; k < 3; k++) {
        const cq_complex s = 1 + 3 * I * k;
        cq_complex values[5];
        assert_ok(cq_radiate(radiation, (cq_frequency){s, s, 0}, NULL, misfits, values, &error));
        for (size_t w = 0; w < observers.count; w++) {
            const double clearance = observers.at[w].clearance;
            const double ratio = cabs(values[w]) / (exp(-clearance) / (1 + clearance));
            assert_true(cq_radiation_margin(&ball) * ratio > 1 && ratio < 5);
        }
    }
}

/* On the unit circle, a misfit cos(n theta) of low frequency falls off as r^-n. */
static void an_oscillating_misfit_stays_near_the_wall(void **state) {
    CQ_SCRATCH(pool);
    const cq_discretisation disk = discretisation_of(&pool, SIZED);
    const cq_trace *points = disk.equation->residual_points.traces;
    cq_complex misfits[121];
    for (size_t i = 0; i < CQ_COUNT_OF(misfits); i++) {
        misfits[i] = cos(30 * atan2(points[i].point.y, points[i].point.x));
    }
    cq_radiation *radiation = NULL;
    cq_complex values[2];
    assert_ok(cq_radiation_create(&pool, &disk, &radiation, &error));
    assert_ok(cq_radiate(radiation, (cq_frequency){1, 1, 0}, NULL, misfits, values, &error));
    assert_below(cabs(values[0]), pow(2, -30));
    assert_below(cq_evanescent_share(&disk, 0, 1), pow(2, -30));
    assert_true(cq_evanescent_share(&disk, 0, 0) >= 1);
}

static void the_probes_nearest_to_a_wall_are_observed(void **state) {
    CQ_SCRATCH(pool);
    const cq_problem *problem = problem_of(
        &pool, DISK, "probes.ring=0, 0, 3, 777\nprobes.point=0, 1.001\nprobes.ring=0, 0, 4, 500");
    const cq_observers observers = excitation_of(&pool, problem)->observers;
    double least = INFINITY;
    for (size_t w = 0; w < observers.count; w++) {
        assert_near(observers.at[w].clearance, cq_norm(observers.at[w].point) - 1, 1e-12);
        least = fmin(least, observers.at[w].clearance);
    }
    assert_near(least, 0.001, 1e-12);
    for (size_t i = 0; i < problem->probe_count; i++) {
        assert_near(cq_distance_to_probes(&observers, problem->probes[i]), 0, 0);
    }
}

/* Over a time t, BDF2 turns a wave's phase by omega^3 step^2 t / 3. */
static void dispersion_follows_the_scheme_s_phase_error(void **state) {
    CQ_SCRATCH(pool);
    const cq_problem *problem =
        problem_of(&pool, DISK, "time.modified=false\ntime.steps=10000\ntime.final=100");
    const cq_profile tone = {
        .peak = 1, .fade = {100}, .frequencies = {2}, .shares = {1}, .typical_frequency = 2};
    const double signal = 1;
    const cq_time_grid once = {50, 1, 1};
    const double near =
        cq_dispersion_at(problem, &tone, 0, &(cq_observer){.clearance = 10}, 2, once, &signal);
    const double far =
        cq_dispersion_at(problem, &tone, 0, &(cq_observer){.clearance = 40}, 2, once, &signal);
    assert_near((far - near) / (8 * 1e-4 * 30 / 3), 1, 0.01);
}

static void the_worst_observer_decides_and_each_finding_has_its_part(void **state) {
    CQ_SCRATCH(pool);
    cq_discretisation disk = discretisation_of(
        &pool, SIZED "time.modified=false\ntime.tolerance=1e-10\nprobes.ring=0, 0, 3, 1");
    cq_findings found = {
        .misfit = 1, .at = {{.field = 0.5, .dispersion = 1e-3}, {.field = 0.4, .radiated = 1e-2}}};
    cq_estimate estimate = cq_estimate_of(&disk, &found);
    assert_true(estimate.space >= 1e-2 && estimate.space < 5e-2);
    assert_true(estimate.dispersion == 0 && estimate.field == 0.5 && estimate.misfit == 1);
    assert_below(cq_estimate_total(estimate) - estimate.space, 1e-10);

    /* The error in the fluid cannot be far above that on the boundary. */
    found.misfit = 1e-6;
    disk.data_error = 1e-5;
    estimate = cq_estimate_of(&disk, &found);
    assert_near(estimate.dispersion, 1e-3, 0);
    assert_true(estimate.transform >= 0.5e-5 && estimate.transform < 2e-5);
}

static void assert_warns(const cq_discretisation *discrete, cq_estimate estimate,
                         const char *words) {
    CQ_SCRATCH(pool);
    cq_warnings warnings = {&pool};
    assert_ok(cq_warn_of_errors(discrete, estimate, 1, &warnings, &error));
    assert_int_equal(warnings.count, words != NULL);
    assert_true(!words || strstr(warnings.texts[0], words));
}

static void a_warning_names_the_part_that_matters(void **state) {
    CQ_SCRATCH(pool);
    const cq_discretisation standard = discretisation_of(&pool, SIZED "time.modified=false");
    cq_discretisation panels = discretisation_of(&pool, "space.method=galerkin\nspace.panels=64");
    assert_warns(&standard, (cq_estimate){.space = 1e-3, .dispersion = 1e-3}, NULL);
    assert_warns(&standard, (cq_estimate){.space = 1e-3, .dispersion = 0.1}, "dispersion");
    assert_warns(&standard, (cq_estimate){.space = 0.1, .dispersion = 1e-3}, "space.sources");
    assert_warns(&standard, (cq_estimate){.unresolved = 0.1}, "time grid that is too coarse");
    assert_warns(&panels, (cq_estimate){.space = 0.1, .field = 1}, "space.panels");
    assert_warns(&panels, (cq_estimate){.space = 10, .field = 100}, "modified");
    assert_warns(&panels, (cq_estimate){.space = 0.06, .dispersion = 0.05, .field = 1},
                 "time.steps");
}

static void a_promised_tolerance_is_kept_or_named(void **state) {
    CQ_SCRATCH(pool);
    cq_discretisation disk =
        discretisation_of(&pool, SIZED "time.scheme=spectral\ntime.tolerance=1e-6");
    assert_warns(&disk, (cq_estimate){.space = 1e-3}, NULL);
    cq_problem open = *disk.problem;
    open.sizes = (cq_space_sizes){0};
    disk.problem = &open;
    assert_warns(&disk, (cq_estimate){.space = 0.9e-6}, NULL);
    assert_warns(&disk, (cq_estimate){.space = 1.1e-6}, "time.tolerance = 1e-06 is not met");
    open.tolerance_given = false;
    assert_warns(&disk, (cq_estimate){.space = 1e-3}, NULL);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_smooth_misfit_radiates_about_its_true_error),
        cmocka_unit_test(an_oscillating_misfit_stays_near_the_wall),
        cmocka_unit_test(the_probes_nearest_to_a_wall_are_observed),
        cmocka_unit_test(dispersion_follows_the_scheme_s_phase_error),
        cmocka_unit_test(the_worst_observer_decides_and_each_finding_has_its_part),
        cmocka_unit_test(a_warning_names_the_part_that_matters),
        cmocka_unit_test(a_promised_tolerance_is_kept_or_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
