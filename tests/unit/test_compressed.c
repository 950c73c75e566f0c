/* The compressed solver against the dense one, on however many ranks this is started. */
#include "discretisations.h"

#include "linear/compressed.h"
#include "linear/dense.h"
#include "parallel/machine.h"

#define GALERKIN "space.method=galerkin\nspace.solver=compressed\n"

/* Long bodies have far blocks even with few panels. Those that are filled by lines need 320. */
#define CIGAR                                                                                      \
    GALERKIN "obstacle.disk.shape=ellipsoid\nobstacle.disk.radius=\n"                              \
             "obstacle.disk.semi_axes=0.25,0.25,1.5\nincident.direction=0,0,-1\n"                  \
             "probes.point=2,0,1\nspace.panels=" UNLESS_SANITIZED("320", "80") "\n"
#define CIRCLE GALERKIN "space.panels=300\n"
#define HARD "problem.boundary=hard\n"
#define LINED "problem.boundary=impedance\nproblem.impedance=0.8\n"
#define FLUID                                                                                      \
    "obstacle.disk.boundary=fluid\nobstacle.disk.wave_speed=1.3\nobstacle.disk.density=1.7\n"
#define GROUNDED "problem.ground=soft\nobstacle.disk.center=0,0,1.6\n"
#define VIBRATING "incident.type=piston\nincident.direction=\n"

enum { SOLVES = 12 };

typedef struct sweep_plan {
    cq_plan plan;
    uint64_t indices[SOLVES], stages[SOLVES];
    double accuracies[SOLVES];
} sweep_plan;

/* s runs from 0.5 to about 0.5 + 3i. */
static void make_plan(cq_pool *pool, cq_scheme scheme, double accuracy, sweep_plan *made) {
    const cq_time_settings settings = {10, 100, scheme, .modified = true};
    for (size_t i = 0; i < SOLVES; i++) {
        made->indices[i] = i;
        made->stages[i] = 0;
        made->accuracies[i] = accuracy;
    }
    const cq_density_layout layout = {
        .last_step = 100,
        .period = 230,
        .log_radius = -0.05,
        .solve_count = SOLVES,
        .indices = made->indices,
        .stages = made->stages,
        .accuracies = made->accuracies,
        .reach = scheme == CQ_SPECTRAL && accuracy > CQ_FINEST_BY_RULE ? CQ_LEAST_REACH : 0};
    assert_ok(cq_plan_create(pool, &settings, &layout, &made->plan, &error));
}

static cq_complex *vectors(cq_pool *pool, size_t count) {
    cq_complex *made = cq_pool_allocate(pool, count, sizeof *made, &error);
    assert_non_null(made);
    return made;
}

/* A wave along the body, and then nothing at all. */
static void write_right_sides(const cq_operator *matrix, cq_complex s, cq_complex *right_sides) {
    for (size_t i = 0; i < matrix->row_count; i++) {
        const cq_vec at = cq_scale(0.5, cq_add(matrix->boxes[i].low, matrix->boxes[i].high));
        right_sides[i] = cexp(-s * (at.y + at.z));
    }
}

/* Through the plan from `first` to the solve before its last. */
static cq_status sweep_with(cq_pool *pool, const cq_solver_kind *kind, cq_operator *matrix,
                            cq_sweep sweep, size_t first, cq_complex *solutions) {
    const cq_system_shape shape = {matrix->row_count, matrix->column_count, 2};
    cq_complex *right_sides = vectors(pool, 2 * shape.rows);
    cq_solver *solver;
    CQ_TRY(kind->create(pool, MPI_COMM_WORLD, matrix, shape, sweep, &solver, &error));
    for (size_t solve = first; solve < SOLVES - 1; solve++) {
        const cq_frequency frequency = cq_plan_frequency(sweep.plan, solve);
        write_right_sides(matrix, frequency.s, right_sides);
        CQ_TRY(kind->prepare(solver, frequency, &error));
        CQ_TRY(kind->solve(solver, 2, right_sides, solutions, &error));
    }
    return CQWAVE_OK;
}

static double field_norm(const cq_equation *equation, const cq_plan *plan,
                         const cq_complex *density) {
    const cq_vec points[] = {{1.3, 0, 0}, {-1.2, 0.1, 0}, {0.3, -1.5, 0}, {0, 1.4, 0}};
    double norm = 0;
    for (size_t i = 0; i < CQ_COUNT_OF(points); i++) {
        const bool flat = equation->matrix->create_far_rule == NULL;
        const cq_vec point = {points[i].x, points[i].y, flat ? 0 : 0.2 + (double)i};
        cq_complex value;
        assert_ok(equation->potential->field(equation->potential,
                                             cq_plan_frequency(plan, SOLVES - 2), density, 1,
                                             &point, &value, &error));
        norm = hypot(norm, cabs(value));
    }
    return norm;
}

static double error_against_dense(const cq_equation *equation, cq_scheme scheme, double accuracy) {
    CQ_SCRATCH(pool);
    cq_operator *matrix = equation->matrix;
    sweep_plan plan;
    make_plan(&pool, scheme, accuracy, &plan);
    const size_t count = matrix->row_count;
    const cq_sweep sweep = {&plan.plan, SOLVES, 1e9};
    cq_complex *dense = vectors(&pool, 2 * count);
    cq_complex *compressed = vectors(&pool, 2 * count);
    assert_ok(sweep_with(&pool, &cq_compressed_solver, matrix, sweep, SOLVES - 3, compressed));
    assert_ok(sweep_with(&pool, &cq_dense_solver, matrix, sweep, SOLVES - 2, dense));
    for (size_t i = 0; i < count; i++) {
        assert_true(compressed[count + i] == 0);
        compressed[i] -= dense[i];
    }
    return field_norm(equation, &plan.plan, compressed) / field_norm(equation, &plan.plan, dense);
}

/* A field's error may be some times the residual's. In 3D, 1e-4 is reached by the midpoint rule. */
static void each_equation_agrees_with_the_dense_solver(void **state) {
    static const struct {
        const char *assignments;
        cq_scheme scheme;
        double accuracy;
    } scenes[] = {
        {CIGAR "space.panels=320\n", CQ_SPECTRAL, 1e-4},
        {CIGAR HARD VIBRATING, CQ_SPECTRAL, 1e-4},
        {CIGAR LINED GROUNDED, CQ_SPECTRAL, 1e-4},
        {CIGAR FLUID, CQ_SPECTRAL, 1e-4},
        {CIGAR HARD, CQ_SPECTRAL, 1e-9},
        {CIGAR HARD, CQ_BDF2, 1e-4},
        {CIRCLE, CQ_SPECTRAL, 1e-11},
        {CIRCLE HARD VIBRATING, CQ_SPECTRAL, 1e-4},
        {CIRCLE LINED "problem.mass=0.2\n", CQ_SPECTRAL, 1e-9},
        {CIRCLE FLUID, CQ_SPECTRAL, 1e-9},
        {CIRCLE HARD AS_SQUARE, CQ_SPECTRAL, 1e-9},
        {CIRCLE, CQ_TRAPEZOIDAL, 1e-9},
    };
    int ranks;
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    /* One rank takes them all, and groups of 2, 3 and 4 a third each. */
    const size_t stride = ranks == 1 ? 1 : 3;
    for (size_t i = (size_t)ranks % stride; i < CQ_COUNT_OF(scenes); i += stride) {
        CQ_SCRATCH(pool);
        const cq_discretisation discrete = discretisation_of(&pool, scenes[i].assignments);
        const double found =
            error_against_dense(discrete.equation, scenes[i].scheme, scenes[i].accuracy);
        if (!(found < 10 * scenes[i].accuracy)) {
            fail_msg("%s errs by %.2e", scenes[i].assignments, found);
        }
    }
}

/* Moves each unknown far along a line, where no block on the diagonal sees it. Its eigenvalues
 * surround 0, so GMRES gains nothing until it has taken as many steps as there are unknowns. */
enum { RING = 1201, LEAP = 500 };

static cq_status fill_ring(cq_operator *base, cq_frequency frequency, const cq_block *block,
                           cq_error *message) {
    for (size_t j = 0; j < block->column_count; j++) {
        for (size_t i = 0; i < block->row_count; i++) {
            block->entries[j * block->stride + i] =
                (block->rows[i] + LEAP) % RING == block->columns[j];
        }
    }
    return CQWAVE_OK;
}

static cq_status solve_ring(double spare_bytes, cq_complex *solution) {
    CQ_SCRATCH(pool);
    static cq_box boxes[RING]; /* they coincide, so no block is far */
    static double balances[RING];
    static size_t kinds[RING];
    static bool symmetric[RING];
    static cq_complex right_side[RING] = {1};
    for (size_t i = 0; i < RING; i++) {
        balances[i] = 1;
    }
    cq_operator ring = {fill_ring, RING, RING, boxes, .balances = balances, kinds, symmetric};
    sweep_plan plan;
    cq_solver *solver;
    make_plan(&pool, CQ_SPECTRAL, 1e-6, &plan);
    CQ_TRY(cq_compressed_solver.create(&pool, MPI_COMM_WORLD, &ring,
                                       (cq_system_shape){RING, RING, 1},
                                       (cq_sweep){&plan.plan, 1, spare_bytes}, &solver, &error));
    CQ_TRY(cq_compressed_solver.prepare(solver, cq_plan_frequency(&plan.plan, 1), &error));
    return cq_compressed_solver.solve(solver, 1, right_side, solution, &error);
}

static void a_stalled_iteration_factorises_or_fails_clearly(void **state) {
    static cq_complex solution[RING];
    assert_ok(solve_ring(1e8, solution));
    for (size_t i = 0; i < RING; i++) {
        assert_below(cabs(solution[i] - (i == LEAP)), 1e-6);
    }
    assert_int_equal(solve_ring(0, solution), CQWAVE_FAILURE);
    assert_non_null(strstr(error.message, "the iteration stalled"));
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_equation_agrees_with_the_dense_solver),
        cmocka_unit_test(a_stalled_iteration_factorises_or_fails_clearly),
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
