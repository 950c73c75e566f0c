#include "run/snapshots.h"

#include "adapt/receiver_cost.h"
#include "base/blas.h"

typedef struct canvas {
    const cq_discretisation *discrete;
    const cq_snapshot_grid *grid;
    cq_share rows;
    unsigned char *in_fluid; /* the whole grid */
    double *sums;            /* [time][row][column] */
    int *counts, *offsets;   /* per rank */
    cq_vec *points;          /* those of a band of rows that are in the fluid, */
    size_t *pixels;          /* and their places in it */
    cq_complex *values;
    double *incident_row;
    double *scattered, *incident; /* this rank's rows */
} canvas;

static size_t band_rows(const cq_snapshot_grid *grid) {
    const size_t bands = cq_divide_up(grid->row_count * grid->column_count, CQ_BAND_PIXELS);
    return cq_divide_up(grid->row_count, bands);
}

static cq_status prepare(cq_pool *pool, cq_pool *scratch, const cq_job *job, canvas *sheet,
                         cq_error *error) {
    const cq_snapshot_grid *grid = sheet->grid;
    const size_t width = grid->column_count;
    const size_t own_size = grid->time_count * sheet->rows.count * width;
    CQ_ALLOCATE(pool, sheet->in_fluid, grid->row_count * width, error);
    CQ_ALLOCATE(pool, sheet->scattered, own_size, error);
    CQ_ALLOCATE(pool, sheet->incident, own_size, error);
    CQ_ALLOCATE(scratch, sheet->sums, grid->time_count * grid->row_count * width, error);
    CQ_ALLOCATE(scratch, sheet->counts, (size_t)job->ranks, error);
    CQ_ALLOCATE(scratch, sheet->offsets, (size_t)job->ranks, error);
    CQ_ALLOCATE(scratch, sheet->points, band_rows(grid) * width, error);
    CQ_ALLOCATE(scratch, sheet->pixels, band_rows(grid) * width, error);
    CQ_ALLOCATE(scratch, sheet->values, band_rows(grid) * width, error);
    CQ_ALLOCATE(scratch, sheet->incident_row, width, error);
    for (int rank = 0; rank < job->ranks; rank++) {
        const cq_share share = cq_share_of(grid->row_count, job->ranks, rank);
        sheet->counts[rank] = cq_narrow(share.count * width);
        sheet->offsets[rank] = cq_narrow(share.first * width);
    }
    for (size_t row = sheet->rows.first; row < sheet->rows.first + sheet->rows.count; row++) {
        for (size_t column = 0; column < width; column++) {
            const cq_vec point = cq_snapshot_point(grid, column, row);
            sheet->in_fluid[row * width + column] =
                cq_pixel_is_in_fluid(sheet->discrete->problem, point);
        }
    }
    return CQWAVE_OK;
}

/* Returns how many there are. */
static size_t list_fluid_points(const canvas *sheet, size_t first_row, size_t row_count) {
    const size_t width = sheet->grid->column_count;
    size_t count = 0;
    for (size_t pixel = 0; pixel < row_count * width; pixel++) {
        if (sheet->in_fluid[first_row * width + pixel]) {
            sheet->points[count] =
                cq_snapshot_point(sheet->grid, pixel % width, first_row + pixel / width);
            sheet->pixels[count++] = pixel;
        }
    }
    return count;
}

/* At the listed points. */
static cq_status add_solve(const canvas *sheet, size_t first_row, size_t count, size_t solve,
                           const cq_complex *density, cq_error *error) {
    const cq_plan *plan = &sheet->discrete->plan;
    cq_potential *potential = sheet->discrete->equation->potential;
    const cq_snapshot_grid *grid = sheet->grid;
    CQ_TRY(potential->field(potential, cq_plan_frequency(plan, solve), density, count,
                            sheet->points, sheet->values, error));
    for (size_t time = 0; time < grid->time_count; time++) {
        double *sums = sheet->sums + (time * grid->row_count + first_row) * grid->column_count;
        const cq_complex weight = cq_plan_weight(plan, solve, grid->times[time]);
        for (size_t i = 0; i < count; i++) {
            sums[sheet->pixels[i]] +=
                creal(weight) * creal(sheet->values[i]) - cimag(weight) * cimag(sheet->values[i]);
        }
    }
    return CQWAVE_OK;
}

/* All solves of a band come in a row, so that the potential need place its points only once. */
static cq_status paint_scattered(const cq_job *job, const canvas *sheet,
                                 const cq_densities *densities, cq_error *error) {
    const cq_deal *deal = &densities->deal;
    const size_t height = sheet->grid->row_count;
    for (size_t first = 0, rows; first < height; first += rows) {
        rows = cq_min(band_rows(sheet->grid), height - first);
        const size_t count = list_fluid_points(sheet, first, rows);
        for (size_t slot = 0; slot < deal->own_count; slot++) {
            const size_t done = first * deal->own_count + rows * slot;
            cq_job_progress(job, CQWAVE_PHASE_RECEIVERS,
                            done * deal->solve_count / (height * deal->own_count),
                            deal->solve_count);
            CQ_TRY(add_solve(sheet, first, count, deal->own_solves[slot],
                             cq_density_in(densities, slot), error));
            CQ_TRY(cq_job_go_on(job, error));
        }
    }
    cq_job_progress(job, CQWAVE_PHASE_RECEIVERS, deal->solve_count, deal->solve_count);
    return CQWAVE_OK;
}

static cq_status paint_incident(const canvas *sheet, cq_error *error) {
    const cq_snapshot_grid *grid = sheet->grid;
    for (size_t time = 0; time < grid->time_count; time++) {
        for (size_t row = 0; row < sheet->rows.count; row++) {
            const size_t count = list_fluid_points(sheet, sheet->rows.first + row, 1);
            memset(sheet->incident_row, 0, count * sizeof *sheet->incident_row);
            CQ_TRY(cq_incident_snapshot(sheet->discrete->problem->incident, count, sheet->points,
                                        grid->times[time], sheet->incident_row, error));
            double *values =
                sheet->incident + (time * sheet->rows.count + row) * grid->column_count;
            for (size_t i = 0; i < count; i++) {
                values[sheet->pixels[i]] = sheet->incident_row[i];
            }
        }
    }
    return CQWAVE_OK;
}

static void subtract_incident_from_totals(const canvas *sheet) {
    const cq_snapshot_grid *grid = sheet->grid;
    const size_t frame = sheet->rows.count * grid->column_count;
    for (size_t pixel = 0; pixel < frame; pixel++) {
        const cq_vec point = cq_snapshot_point(grid, pixel % grid->column_count,
                                               sheet->rows.first + pixel / grid->column_count);
        if (cq_gives_total(sheet->discrete->equation->potential, &sheet->discrete->problem->scene,
                           point)) {
            for (size_t time = 0; time < grid->time_count; time++) {
                sheet->scattered[time * frame + pixel] -= sheet->incident[time * frame + pixel];
            }
        }
    }
}

cq_status cq_evaluate_snapshots(cq_pool *pool, const cq_job *job, const cq_densities *densities,
                                cq_snapshots *snapshots, cq_error *error) {
    const cq_discretisation *discrete = densities->discrete;
    const cq_snapshot_grid *grid = &discrete->problem->snapshots;
    canvas sheet = {discrete, grid, .rows = cq_share_of(grid->row_count, job->ranks, job->rank)};
    *snapshots = (cq_snapshots){.rows = sheet.rows};
    if (grid->time_count == 0) {
        return CQWAVE_OK;
    }
    CQ_SCRATCH(scratch);
    const size_t width = grid->column_count;
    CQ_TRY_ALL(job->comm, prepare(pool, &scratch, job, &sheet, error), error);
    MPI_Allgatherv(MPI_IN_PLACE, 0, MPI_BYTE, sheet.in_fluid, sheet.counts, sheet.offsets, MPI_BYTE,
                   job->comm);
    CQ_TRY_ALL(job->comm, paint_scattered(job, &sheet, densities, error), error);
    CQ_TRY_ALL(job->comm, paint_incident(&sheet, error), error);
    for (size_t time = 0; time < grid->time_count; time++) {
        MPI_Reduce_scatter(sheet.sums + time * grid->row_count * width,
                           sheet.scattered + time * sheet.rows.count * width, sheet.counts,
                           MPI_DOUBLE, MPI_SUM, job->comm);
    }
    subtract_incident_from_totals(&sheet);
    *snapshots = (cq_snapshots){sheet.rows, sheet.scattered, sheet.incident,
                                sheet.in_fluid + sheet.rows.first * width};
    return CQWAVE_OK;
}

/* Adds this rank's solves to the frames. */
static cq_status sum_surface(const cq_densities *densities, size_t count, const double *times,
                             double *frames, cq_error *error) {
    CQ_SCRATCH(scratch);
    const cq_equation *equation = densities->discrete->equation;
    const size_t panels = equation->basis->panel_count;
    cq_complex *shown;
    CQ_ALLOCATE(&scratch, shown, panels, error);
    for (size_t slot = 0; slot < densities->deal.own_count; slot++) {
        const cq_complex *values = cq_density_in(densities, slot);
        if (equation->on_panels) {
            equation->on_panels(equation, cq_frequency_in(densities, slot), values, shown);
            values = shown;
        }
        for (size_t time = 0; time < count; time++) {
            const cq_complex weight = cq_plan_weight(&densities->discrete->plan,
                                                     densities->deal.own_solves[slot], times[time]);
            for (size_t j = 0; j < panels; j++) {
                frames[time * panels + j] +=
                    creal(weight) * creal(values[j]) - cimag(weight) * cimag(values[j]);
            }
        }
    }
    return CQWAVE_OK;
}

cq_status cq_evaluate_surface(cq_pool *pool, const cq_job *job, const cq_densities *densities,
                              cq_surface_frames *frames, cq_error *error) {
    const cq_discretisation *discrete = densities->discrete;
    const cq_snapshot_grid *grid = &discrete->problem->snapshots;
    const size_t panels = discrete->equation->basis->panel_count;
    *frames = (cq_surface_frames){0};
    if (panels == 0) {
        return CQWAVE_OK;
    }
    const size_t count = grid->time_count ? grid->time_count : CQ_SURFACE_TIMES;
    double *times = cq_pool_allocate(pool, count * (panels + 1), sizeof *times, error);
    CQ_TRY_ALL(job->comm, times ? CQWAVE_OK : CQWAVE_FAILURE, error);
    for (size_t time = 0; time < count; time++) {
        times[time] = grid->time_count
                          ? grid->times[time]
                          : discrete->problem->time.final * (double)(time + 1) / CQ_SURFACE_TIMES;
    }
    CQ_TRY_ALL(job->comm, sum_surface(densities, count, times, times + count, error), error);
    for (size_t time = 0; time < count; time++) {
        MPI_Allreduce(MPI_IN_PLACE, times + count + time * panels, cq_narrow(panels), MPI_DOUBLE,
                      MPI_SUM, job->comm);
    }
    *frames = (cq_surface_frames){count, times, times + count};
    return CQWAVE_OK;
}
