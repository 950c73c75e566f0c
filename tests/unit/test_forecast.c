/* Memory, groups and forecasts, from counts and rates that are given. */
#include "discretisations.h"

#include "adapt/forecast.h"

#define LARGE "space.points=16000\nspace.sources=8000\ntime.frequencies=all\n"
#define MATRIX_BYTES (16.0 * 16000 * 8000)

static void groups_are_as_small_as_memory_allows(void **state) {
    CQ_SCRATCH(pool);
    const cq_workload work = cq_least_workload(problem_of(&pool, DISK, LARGE), 16);
    assert_int_equal(work.solves, 129);
    assert_near(cq_memory_per_rank(&work, 16) / MATRIX_BYTES, 1.025, 0.025);
    assert_near(cq_memory_per_rank(&work, 4) / MATRIX_BYTES, 0.275, 0.025);
    assert_int_equal(cq_group_count(&work, 2 * MATRIX_BYTES), 16);
    assert_int_equal(cq_group_count(&work, MATRIX_BYTES), 8);
    assert_int_equal(cq_group_count(&work, MATRIX_BYTES / 2), 4);

    const cq_workload given =
        cq_least_workload(problem_of(&pool, DISK, LARGE "parallel.group_size=8"), 16);
    assert_int_equal(cq_group_count(&given, 2 * MATRIX_BYTES), 2);
}

static void assert_short_of_memory(const char *assignments, int ranks, const char *key) {
    CQ_SCRATCH(pool);
    const cq_problem *problem = problem_of(&pool, DISK, assignments);
    const cq_workload work = cq_least_workload(problem, ranks);
    assert_refused(cq_check_memory(problem, &work, cq_group_count(&work, 1e9), 1e9, &error), key);
    assert_ok(cq_check_memory(problem, &work, cq_group_count(&work, 1e12), 1e12, &error));
}

static void a_shortage_blames_the_key_that_causes_it(void **state) {
    assert_short_of_memory(LARGE, 1, "space.points");
    assert_short_of_memory("space.method=galerkin\nspace.panels=12000", 1, "space.panels");
    assert_short_of_memory(LARGE "parallel.group_size=1", 4, "parallel.group_size");
    assert_short_of_memory("time.steps=1e8", 1, "time.steps");
    assert_short_of_memory(WITH_BOX "snapshots.resolution=5000\nsnapshots.times=1, 2, 3", 1,
                           "snapshots.resolution");
    assert_short_of_memory("space.points=2000\ntime.algorithm=marching", 1, "time.algorithm");
}

static void groups_merge_only_where_that_saves_time(void **state) {
    CQ_SCRATCH(pool);
    const cq_workload large = cq_least_workload(problem_of(&pool, DISK, LARGE), 16);
    const cq_workload small =
        cq_least_workload(problem_of(&pool, DISK, SIZED "time.frequencies=all"), 16);
    assert_int_equal(cq_shared_solve_count(&large, 16), 129 % 16);
    assert_int_equal(cq_shared_solve_count(&large, 3), 0);
    assert_int_equal(cq_shared_solve_count(&small, 16), 0);
}

static void a_forecast_counts_the_work_of_the_busiest_rank(void **state) {
    CQ_SCRATCH(pool);
    const cq_discretisation disk = discretisation_of(&pool, SIZED "time.frequencies=all");
    const cq_rates rates = {{.times = {.assembly = 2, .solve = 3, .setup = 5}},
                            .misfit = 7,
                            .row = 1,
                            .residual_row = 10};
    for (int ranks = 1; ranks <= 8; ranks *= 2) {
        const cq_workload work = cq_run_workload(&disk, ranks);
        const double turns = ceil(129.0 / ranks);
        double seconds[CQWAVE_PHASE_COUNT];
        const double total =
            cq_predict_seconds(&work, ranks, &rates, (cq_overheads){100, 0, 2}, seconds);
        assert_near(seconds[CQWAVE_PHASE_ASSEMBLE], 5 + 2 * turns, 0);
        assert_near(seconds[CQWAVE_PHASE_SOLVE], 3 * turns, 0);
        assert_near(seconds[CQWAVE_PHASE_RECEIVERS], 7 * turns, 0);
        assert_near(seconds[CQWAVE_PHASE_TRANSFORM], (120 + 10 * 121) / fmin(ranks, 2), 0);
        assert_near(total, 100 + 5 + 12 * turns + seconds[CQWAVE_PHASE_TRANSFORM], 1);
    }
}

static void files_grow_by_what_they_hold(void **state) {
    CQ_SCRATCH(pool);
    cq_workload work = cq_least_workload(problem_of(&pool, DISK, LARGE), 4);
    const cq_basis basis = {.count = 8000};
    const double plain = cq_predict_result_bytes(&work, &basis, false);
    assert_near(cq_predict_result_bytes(&work, &basis, true) - plain, 16.0 * 8000 * 129, 0);
    assert_near(cq_predict_checkpoint_bytes(&work, &basis), 32.0 * 4096 * 129,
                0); /* 31.25 pages each */
    work.probes++;
    assert_near(cq_predict_result_bytes(&work, &basis, false) - plain, 8 * (3 * 257 + 3), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(groups_are_as_small_as_memory_allows),
        cmocka_unit_test(a_shortage_blames_the_key_that_causes_it),
        cmocka_unit_test(groups_merge_only_where_that_saves_time),
        cmocka_unit_test(a_forecast_counts_the_work_of_the_busiest_rank),
        cmocka_unit_test(files_grow_by_what_they_hold),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
