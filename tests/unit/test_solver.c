/* What every solver must do, on however many ranks this is started. */
#include "check.h"

#include <stdlib.h>

#include "linear/dense.h"
#include "parallel/machine.h"

static const cq_solver_kind *const KINDS[] = {&cq_dense_solver};

/* Columns of the Fourier matrix, which are orthogonal, each scaled by s + its index. */
typedef struct fourier {
    cq_operator base;
    size_t zero_from; /* the columns from here on vanish */
} fourier;

static cq_complex wave(size_t row, size_t column, size_t rows) {
    return cexp(2 * M_PI * I * (double)(row * column % rows) / (double)rows);
}

static cq_status fill(cq_operator *base, cq_frequency frequency, const cq_block *block,
                      cq_error *message) {
    for (size_t j = 0; j < block->column_count; j++) {
        const size_t column = block->columns[j];
        const cq_complex scale =
            column < ((fourier *)base)->zero_from ? frequency.s + (double)column : 0;
        for (size_t i = 0; i < block->row_count; i++) {
            block->entries[j * block->stride + i] =
                scale * wave(block->rows[i], column, base->row_count);
        }
    }
    return CQWAVE_OK;
}

/* Right-hand side k is wave k, and where there is one a wave that no column can fit. */
static cq_status solve(cq_pool *pool, const cq_solver_kind *kind, cq_solver *solver,
                       cq_system_shape shape, size_t count, cq_complex **solutions) {
    cq_complex *right_sides;
    CQ_ALLOCATE(pool, right_sides, count * shape.rows, &error);
    CQ_ALLOCATE(pool, *solutions, count * shape.columns, &error);
    for (size_t i = 0; i < count * shape.rows; i++) {
        right_sides[i] = wave(i % shape.rows, i / shape.rows % shape.columns, shape.rows);
        if (shape.rows > shape.columns) {
            right_sides[i] += wave(i % shape.rows, shape.columns, shape.rows);
        }
    }
    return kind->solve(solver, count, right_sides, *solutions, &error);
}

static void assert_solves(const cq_solver_kind *kind, cq_solver *solver, cq_system_shape shape,
                          cq_complex s, size_t count, size_t zero_from) {
    CQ_SCRATCH(pool);
    cq_complex *solutions = NULL;
    assert_ok(solve(&pool, kind, solver, shape, count, &solutions));
    for (size_t i = 0; solutions && i < count * shape.columns; i++) {
        const size_t j = i % shape.columns;
        const bool matches = j == i / shape.columns % shape.columns && j < zero_from;
        /* Along a null vector, rounding is magnified by the regularisation's 1e13. */
        assert_below(cabs(solutions[i] - (matches ? 1 / (s + (double)j) : 0)),
                     j < zero_from ? 1e-12 : 1e13 * DBL_EPSILON);
    }
}

static void any_number_of_right_sides_is_solved_at_each_frequency(void **state) {
    const cq_system_shape shapes[] = {{150, 150, 1, false}, {150, 150, 200, false},
                                      {3, 3, 2, false},     {170, 90, 1, true},
                                      {170, 90, 40, true},  {64, 64, 70, true}};
    for (size_t i = 0; i < CQ_COUNT_OF(KINDS) * CQ_COUNT_OF(shapes); i++) {
        CQ_SCRATCH(pool);
        const cq_solver_kind *kind = KINDS[i / CQ_COUNT_OF(shapes)];
        const cq_system_shape shape = shapes[i % CQ_COUNT_OF(shapes)];
        fourier matrix = {{fill, shape.rows, shape.columns}, shape.columns};
        cq_solver *solver = NULL;
        assert_ok(kind->create(&pool, MPI_COMM_WORLD, &matrix.base, shape, (cq_sweep){0}, &solver,
                               &error));
        const size_t counts[] = {1, 5, 131};
        for (size_t first = 0; first < CQ_COUNT_OF(counts); first++) {
            const cq_complex s = 1 + I * (double)first;
            assert_ok(kind->prepare(solver, (cq_frequency){s, s, 0}, &error));
            for (size_t call = 0; call < CQ_COUNT_OF(counts); call++) {
                assert_solves(kind, solver, shape, s, counts[(first + call) % 3], shape.columns);
            }
            assert_false(solver->regularised);
        }
    }
}

static void a_singular_system_is_regularised_or_fails(void **state) {
    for (size_t i = 0; i < CQ_COUNT_OF(KINDS); i++) {
        CQ_SCRATCH(pool);
        const cq_system_shape tall = {120, 70, 3, true};
        const cq_system_shape square = {70, 70, 3, false};
        fourier matrices[] = {{{fill, 120, 70}, 60}, {{fill, 70, 70}, 60}};
        cq_solver *solver = NULL;
        assert_ok(KINDS[i]->create(&pool, MPI_COMM_WORLD, &matrices[0].base, tall, (cq_sweep){0},
                                   &solver, &error));
        assert_ok(KINDS[i]->prepare(solver, (cq_frequency){2, 2, 0}, &error));
        assert_solves(KINDS[i], solver, tall, 2, 10, 60);
        assert_true(solver->regularised);

        cq_complex *solutions;
        assert_ok(KINDS[i]->create(&pool, MPI_COMM_WORLD, &matrices[1].base, square, (cq_sweep){0},
                                   &solver, &error));
        assert_ok(KINDS[i]->prepare(solver, (cq_frequency){2, 2, 0}, &error));
        assert_int_equal(solve(&pool, KINDS[i], solver, square, 3, &solutions), CQWAVE_FAILURE);
        assert_non_null(strstr(error.message, "no finite solution"));
    }
}

/* Its solution would overflow, which counts as singular too. */
static void a_matrix_that_underflows_is_regularised(void **state) {
    for (size_t i = 0; i < CQ_COUNT_OF(KINDS); i++) {
        CQ_SCRATCH(pool);
        const cq_system_shape shape = {8, 1, 1, true};
        fourier matrix = {{fill, 8, 1}, 1};
        cq_solver *solver = NULL;
        cq_complex *solution = NULL;
        assert_ok(KINDS[i]->create(&pool, MPI_COMM_WORLD, &matrix.base, shape, (cq_sweep){0},
                                   &solver, &error));
        assert_ok(KINDS[i]->prepare(solver, (cq_frequency){1e-310, 1, 0}, &error));
        assert_ok(solve(&pool, KINDS[i], solver, shape, 1, &solution));
        assert_true(solver->regularised && solution && isfinite(cabs(*solution)));
    }
}

static void the_dense_solver_states_its_cost(void **state) {
    const cq_system_shape shape = {6400, 6400, 1, false};
    const cq_solver_measures timed = {.times = {.assembly = 8, .solve = 80, .setup = 4}};
    const cq_solver_cost alone = cq_dense_solver.cost(shape, 1, &timed);
    const cq_solver_cost shared = cq_dense_solver.cost(shape, 4, &timed);
    assert_near(alone.matrix_bytes, 16.0 * 6400 * 6401, 0);
    assert_near(shared.matrix_bytes, 16.0 * 3200 * 3201, 0);
    assert_near(alone.times.solve, 80, 0);
    assert_near(shared.times.assembly + shared.times.setup, 3, 0);
    assert_true(shared.times.solve > 20 && shared.times.solve < 25);

    const cq_system_shape huge = {40000, 40000, 1, false};
    assert_null(alone.limit);
    assert_non_null(cq_dense_solver.cost(huge, 1, NULL).limit);
    assert_null(cq_dense_solver.cost(huge, 2, NULL).limit);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_number_of_right_sides_is_solved_at_each_frequency),
        cmocka_unit_test(a_singular_system_is_regularised_or_fails),
        cmocka_unit_test(a_matrix_that_underflows_is_regularised),
        cmocka_unit_test(the_dense_solver_states_its_cost),
    };
    setenv("CMOCKA_TEST_ABORT", "1", 1); /* or the other ranks would wait for one that failed */
    MPI_Init(&argc, &argv);
    cq_pool threads = {NULL};
    assert_ok(cq_machine_limit_threads(&threads, &error));
    const int failed = cmocka_run_group_tests(tests, NULL, NULL);
    cq_pool_release(&threads);
    MPI_Finalize();
    return failed;
}
