#include "linear/dense_cost.h"

#include <limits.h>

#include "linear/block_cyclic.h"

/* Typical of a core and a fast network. */
#define MULTIPLY_ADDS_PER_SECOND 6e9
#define MESSAGE_SECONDS 2e-6

/* With about this many columns, a factorisation is all narrow blocks and no update. */
#define UNSHARED_COLUMNS 150

/* A wider matrix is timed on a part of it, for about this long. */
enum { MOST_TIMED_COLUMNS = 1400, MOST_TIMINGS = 32 };
#define TIMING_SECONDS 0.4
#define MOST_BY_ENTRIES 0.4 /* of the part's time; more would be noise in the timing */

/* In a group, the narrow blocks of a factorisation are not shared as well as its updates are, and
 * each of their columns costs messages. */
static double group_seconds(double alone, double columns, int group_size) {
    if (group_size == 1) {
        return alone;
    }
    const double narrow = fmin(1, UNSHARED_COLUMNS / columns);
    return alone * ((1 - narrow) / group_size + narrow / floor(sqrt(group_size))) +
           4 * columns * log2(group_size) * MESSAGE_SECONDS;
}

cq_solver_cost cq_dense_cost(cq_system_shape shape, int group_size,
                             const cq_solver_measures *measures) {
    const double rows = (double)shape.rows;
    const double columns = fmax((double)shape.columns, 1);
    const double entries = cq_matrix_share(shape, group_size);
    const cq_solver_times typical = {.solve = rows * columns * columns / MULTIPLY_ADDS_PER_SECOND};
    const cq_solver_times *alone = measures ? &measures->times : &typical;
    /* BLAS packs some blocks of columns, and keeps the space. */
    const double packed = shape.least_squares ? 32 * (rows + 2 * columns) : 192 * columns;
    /* A regularised solve may double the entries. */
    const bool indexable = 2 * entries < INT_MAX;
    return (cq_solver_cost){
        .matrix_bytes = sizeof(cq_complex) * entries,
        .lasting_bytes = sizeof(cq_complex) * packed / sqrt(group_size),
        .cached_entries = group_size == 1 ? entries / 2 : entries,
        .times = {alone->assembly / group_size, group_seconds(alone->solve, columns, group_size),
                  .setup = alone->setup / group_size},
        .limit = indexable ? NULL
                           : "a rank would hold over 2^30 matrix entries, the limit of "
                             "ScaLAPACK's 32-bit indices; use more ranks in a group"};
}

static double entries_of(cq_system_shape shape) {
    return (double)shape.rows * (double)shape.columns;
}

static double work_of(cq_system_shape shape) {
    const double columns = (double)shape.columns;
    return columns * columns * ((double)shape.rows - columns / 3);
}

static cq_system_shape part_of(cq_system_shape whole, size_t columns) {
    const size_t rows =
        cq_min(whole.rows * columns / whole.columns, 4 * (size_t)MOST_TIMED_COLUMNS);
    return (cq_system_shape){rows, columns, 1, .least_squares = whole.least_squares};
}

/* Evenly spread rows and columns stand for the whole matrix. */
static cq_status spread_indices(cq_pool *pool, size_t count, size_t total, const size_t **indices,
                                cq_error *error) {
    size_t *list;
    CQ_ALLOCATE(pool, list, count, error);
    for (size_t i = 0; i < count; i++) {
        list[i] = i * total / count;
    }
    *indices = list;
    return CQWAVE_OK;
}

static cq_status time_part(cq_operator *whole, cq_system_shape part, const cq_plan *plan,
                           cq_solver_times *times, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_matrix *matrix;
    cq_complex *vector;
    CQ_TRY(cq_matrix_create(&scratch, MPI_COMM_SELF, part, &matrix, error));
    CQ_ALLOCATE(&scratch, vector, part.rows + part.columns, error);
    cq_block block = cq_matrix_begin(matrix, false);
    CQ_TRY(spread_indices(&scratch, part.rows, whole->row_count, &block.rows, error));
    CQ_TRY(spread_indices(&scratch, part.columns, whole->column_count, &block.columns, error));

    /* The first fill builds caches and touches new pages, which later ones do not. */
    const double begin = MPI_Wtime();
    CQ_TRY(whole->fill(whole, cq_plan_frequency(plan, 0), &block, error));
    const double first = MPI_Wtime() - begin;
    cq_solver_times sum = {0};
    int count = 0;
    for (; count < 2 || (MPI_Wtime() - begin < TIMING_SECONDS && count < MOST_TIMINGS); count++) {
        const double position = fmod(0.3 + 0.618 * count, 1); /* golden steps cover the band */
        const size_t solve = (size_t)(position * (double)plan->layout.solve_count);
        const double start = MPI_Wtime();
        CQ_TRY(whole->fill(whole, cq_plan_frequency(plan, solve), &block, error));
        const double filled = MPI_Wtime();
        cq_matrix_factorise(matrix, 1, vector, vector + part.rows);
        sum.assembly += filled - start;
        sum.solve += MPI_Wtime() - filled;
    }
    *times = (cq_solver_times){sum.assembly / count, sum.solve / count,
                               .setup = fmax(first - sum.assembly / count, 0)};
    return CQWAVE_OK;
}

cq_status cq_dense_measure(cq_operator *matrix, cq_system_shape shape, const cq_plan *plan,
                           cq_solver_measures *measures, cq_error *error) {
    cq_solver_times *alone = &measures->times;
    const cq_system_shape large = part_of(shape, cq_min(shape.columns, MOST_TIMED_COLUMNS));
    CQ_TRY(time_part(matrix, large, plan, alone, error));

    /* Narrow blocks and pivoting cost in proportion to the entries. A smaller part tells how much.
     */
    double by_entries = 0;
    if (shape.columns > MOST_TIMED_COLUMNS) {
        const cq_system_shape small = part_of(shape, MOST_TIMED_COLUMNS / 3);
        const double work_ratio = work_of(small) / work_of(large);
        cq_solver_times times;
        CQ_TRY(time_part(matrix, small, plan, &times, error));
        by_entries = cq_clamp((times.solve / alone->solve - work_ratio) /
                                  (entries_of(small) / entries_of(large) - work_ratio),
                              0, MOST_BY_ENTRIES);
    }
    const double more_entries = entries_of(shape) / entries_of(large);
    alone->assembly *= more_entries;
    alone->setup *= sqrt(more_entries);
    alone->solve *= by_entries * more_entries + (1 - by_entries) * work_of(shape) / work_of(large);
    return CQWAVE_OK;
}
