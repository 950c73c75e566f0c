#include "solver/rates.h"

#include "parallel/matrix.h"
#include "time/transform.h"

/* A wider matrix is timed on a part of it. */
enum { MOST_COLUMNS = 1400, SAMPLE_ROWS = 32, SAMPLE_POINTS = 64 };
#define TIMING_SECONDS 0.4

static double factor_work(double rows, double columns) {
    return columns * columns * (rows - columns / 3);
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

typedef struct timed_block {
    double entries, work;
    double first_fill, fill, factor; /* seconds */
} timed_block;

static cq_status time_block(cq_run *run, size_t columns, timed_block *timed, cq_error *error) {
    CQ_SCRATCH(scratch);
    const cq_system *system = &run->system;
    cq_space *space = system->space;
    const size_t rows =
        cq_min(space->row_count * columns / space->unknown_count, 4 * (size_t)MOST_COLUMNS);
    cq_groups *alone;
    cq_matrix *matrix;
    cq_complex *vector;
    CQ_TRY(cq_groups_create(&scratch, MPI_COMM_SELF, 1, &alone, error));
    CQ_TRY(cq_matrix_create(&scratch, alone, rows, columns, space->least_squares, &matrix, error));
    CQ_ALLOCATE(&scratch, vector, rows + columns, error);
    cq_block block = cq_matrix_begin(matrix, false);
    CQ_TRY(spread_indices(&scratch, rows, space->row_count, &block.rows, error));
    CQ_TRY(spread_indices(&scratch, columns, space->unknown_count, &block.columns, error));
    *timed = (timed_block){.entries = (double)(rows * columns),
                           .work = factor_work((double)rows, (double)columns)};

    /* The first fill builds caches and touches new pages, which later ones do not. */
    const double begin = MPI_Wtime();
    cq_tune(run, system, 0);
    CQ_TRY(space->operations->fill(space, run->kernel, &block, error));
    timed->first_fill = MPI_Wtime() - begin;
    int count = 0;
    for (; count < 2 || (MPI_Wtime() - begin < TIMING_SECONDS && count < 32); count++) {
        const double position = fmod(0.3 + 0.618 * count, 1);
        cq_tune(run, system, (size_t)(position * (double)system->plan.layout.solve_count));
        const double start = MPI_Wtime();
        CQ_TRY(space->operations->fill(space, run->kernel, &block, error));
        const double filled = MPI_Wtime();
        cq_matrix_solve(matrix, vector, vector + rows);
        timed->fill += filled - start;
        timed->factor += MPI_Wtime() - filled;
    }
    timed->fill /= count;
    timed->factor /= count;
    return CQWAVE_OK;
}

static cq_status time_matrix(cq_run *run, cq_rates *rates, cq_error *error) {
    const cq_space *space = run->system.space;
    const double entries = (double)space->row_count * (double)space->unknown_count;
    const double work = factor_work((double)space->row_count, (double)space->unknown_count);
    timed_block large;
    CQ_TRY(time_block(run, cq_min(space->unknown_count, MOST_COLUMNS), &large, error));
    rates->fill = large.fill * entries / large.entries;
    rates->first_fill = fmax(large.first_fill - large.fill, 0) * sqrt(entries / large.entries);

    /* Panels and pivoting cost in proportion to the entries. A smaller block tells their part. */
    double by_entries = 0;
    if (space->unknown_count > MOST_COLUMNS) {
        timed_block small;
        CQ_TRY(time_block(run, MOST_COLUMNS / 3, &small, error));
        const double work_ratio = small.work / large.work;
        by_entries = (small.factor / large.factor - work_ratio) /
                     (small.entries / large.entries - work_ratio);
        by_entries = cq_clamp(by_entries, 0, 0.4);
    }
    rates->factor = large.factor *
                    (by_entries * entries / large.entries + (1 - by_entries) * work / large.work);
    return CQWAVE_OK;
}

static cq_status time_check(cq_pool *pool, cq_run *run, cq_rates *rates, cq_error *error) {
    cq_space *space = run->system.space;
    cq_complex *density;
    cq_complex *values;
    CQ_ALLOCATE(pool, density, space->unknown_count, error);
    CQ_ALLOCATE(pool, values, space->check_count, error);
    for (size_t j = 0; j < space->unknown_count; j++) {
        density[j] = 1;
    }
    /* A check that is too long to wait for costs about as much as a fill. */
    rates->check = rates->fill;
    for (int repeat = 0; repeat < 2 && rates->check < 2 * TIMING_SECONDS; repeat++) {
        cq_tune(run, &run->system, (size_t)repeat * run->system.plan.layout.solve_count / 3);
        const double start = MPI_Wtime();
        CQ_TRY(space->operations->check(space, run->kernel, density, values, error));
        rates->check = MPI_Wtime() - start;
    }
    return CQWAVE_OK;
}

static cq_status time_field(cq_pool *pool, cq_run *run, cq_rates *rates, cq_error *error) {
    cq_space *space = run->system.space;
    const cq_box bounds = run->problem->scene.bounds;
    cq_vec points[SAMPLE_POINTS];
    cq_complex values[SAMPLE_POINTS];
    cq_complex *density;
    CQ_ALLOCATE(pool, density, space->unknown_count, error);
    for (size_t i = 0; i < SAMPLE_POINTS; i++) {
        const double offset = cq_box_diagonal(bounds) * (double)(i + 8) / SAMPLE_POINTS / 2;
        points[i] = cq_add(bounds.high, (cq_vec){offset, 0, 0});
    }
    for (int repeat = 0; repeat < 2; repeat++) {
        const double start = MPI_Wtime();
        CQ_TRY(space->operations->field(space, run->kernel, density, SAMPLE_POINTS, points, values,
                                        error));
        rates->field = (MPI_Wtime() - start) / SAMPLE_POINTS;
    }
    return CQWAVE_OK;
}

static cq_status time_rows(cq_transform *transform, const cq_sampler *sampler, cq_complex *spectrum,
                           double *seconds, cq_error *error) {
    CQ_TRY(cq_transform_row(transform, sampler, 0, spectrum, error));
    const double start = MPI_Wtime();
    size_t count = 0;
    for (; count == 0 || (count < SAMPLE_ROWS && MPI_Wtime() - start < TIMING_SECONDS); count++) {
        const size_t row = count * sampler->row_count / SAMPLE_ROWS;
        CQ_TRY(cq_transform_row(transform, sampler, row, spectrum, error));
    }
    *seconds = (MPI_Wtime() - start) / (double)count;
    return CQWAVE_OK;
}

static cq_status time_inverse(const cq_plan *plan, size_t length, const cq_complex *spectrum,
                              double *seconds, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_inverse *inverse;
    CQ_TRY(cq_inverse_create(&scratch, plan, length, &inverse, error));
    cq_inverse_peak(inverse, spectrum);
    const double start = MPI_Wtime();
    cq_inverse_peak(inverse, spectrum);
    *seconds = MPI_Wtime() - start;
    return CQWAVE_OK;
}

static cq_status time_transforms(cq_pool *pool, cq_run *run, cq_rates *rates, cq_error *error) {
    const cq_plan *plan = &run->system.plan;
    const cq_trace_sampler rows = cq_row_sampler(run->data, run->system.space);
    const cq_trace_sampler checks = cq_check_sampler(run->data, run->system.space);
    cq_transform *transform;
    cq_complex *spectrum;
    CQ_TRY(cq_transform_create(pool, plan, &transform, error));
    CQ_ALLOCATE(pool, spectrum, plan->layout.solve_count, error);
    CQ_TRY(time_rows(transform, &rows.base, spectrum, &rates->row, error));
    CQ_TRY(time_rows(transform, &checks.base, spectrum, &rates->check_row, error));
    CQ_TRY(time_inverse(plan, plan->sample_count, spectrum, &rates->misfit, error));

    /* A longer signal is not worth the wait: its cost is in proportion. */
    const size_t length = cq_min(plan->layout.period, cq_max(plan->sample_count, 1 << 22));
    CQ_TRY(time_inverse(plan, length, spectrum, &rates->signal, error));
    const double stages = (double)cq_scheme_stage_count(plan->settings.scheme);
    rates->signal =
        rates->signal * (double)plan->layout.period / (double)length +
        rates->check_row * (double)plan->settings.steps / (double)plan->sample_count / stages;
    return CQWAVE_OK;
}

cq_status cq_measure_rates(cq_run *run, cq_rates *rates, cq_error *error) {
    CQ_SCRATCH(scratch);
    *rates = (cq_rates){0};
    if (run->system.plan.layout.solve_count == 0) {
        return CQWAVE_OK;
    }
    CQ_TRY(time_matrix(run, rates, error));
    CQ_TRY(time_check(&scratch, run, rates, error));
    CQ_TRY(time_field(&scratch, run, rates, error));
    return time_transforms(&scratch, run, rates, error);
}
