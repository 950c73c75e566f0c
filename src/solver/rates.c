#include "solver/rates.h"

#include "parallel/matrix.h"
#include "time/transform.h"

/* A factorisation this wide runs at nearly the rate of any larger one. */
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

static cq_status time_matrix(cq_pool *pool, cq_run *run, cq_rates *rates, cq_error *error) {
    const cq_system *system = &run->system;
    cq_space *space = system->space;
    const size_t columns = cq_min(space->unknown_count, MOST_COLUMNS);
    const size_t rows =
        cq_min(space->row_count * columns / space->unknown_count, 4 * (size_t)MOST_COLUMNS);
    cq_groups *alone;
    cq_matrix *matrix;
    cq_complex *vector;
    CQ_TRY(cq_groups_create(pool, MPI_COMM_SELF, 1, &alone, error));
    CQ_TRY(cq_matrix_create(pool, alone, rows, columns, space->least_squares, &matrix, error));
    CQ_ALLOCATE(pool, vector, rows + space->unknown_count + space->check_count, error);
    cq_block block = cq_matrix_begin(matrix, false);
    CQ_TRY(spread_indices(pool, rows, space->row_count, &block.rows, error));
    CQ_TRY(spread_indices(pool, columns, space->unknown_count, &block.columns, error));

    /* The first fill builds caches and touches new pages, which later ones do not. */
    cq_tune(run, system, 0);
    CQ_TRY(space->operations->fill(space, run->kernel, &block, error));
    int count = 0;
    for (; count < 2 || (rates->fill + rates->factor < TIMING_SECONDS && count < 32); count++) {
        const double position = fmod(0.3 + 0.618 * count, 1);
        cq_tune(run, system, (size_t)(position * (double)system->plan.layout.solve_count));
        const double start = MPI_Wtime();
        CQ_TRY(space->operations->fill(space, run->kernel, &block, error));
        const double filled = MPI_Wtime();
        cq_matrix_solve(matrix, vector, vector + rows);
        rates->fill += filled - start;
        rates->factor += MPI_Wtime() - filled;
    }
    const double all_rows = (double)space->row_count;
    const double all_columns = (double)space->unknown_count;
    rates->fill *= all_rows * all_columns / (double)(rows * columns) / count;
    rates->factor *=
        factor_work(all_rows, all_columns) / factor_work((double)rows, (double)columns) / count;
    rates->check = rates->fill;
    for (int repeat = 0; repeat < 2 && rates->fill < TIMING_SECONDS; repeat++) {
        const double start = MPI_Wtime();
        CQ_TRY(space->operations->check(space, run->kernel, vector, vector + space->unknown_count,
                                        error));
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
    CQ_TRY(time_matrix(&scratch, run, rates, error));
    CQ_TRY(time_field(&scratch, run, rates, error));
    return time_transforms(&scratch, run, rates, error);
}
