/* Fields at a few times. Each is a weighted sum over the solves, so no spectrum is kept: every rank
 * adds up its own solves, and the sums are reduced. */
#include <string.h>

#include "base/blas.h"
#include "solver/run.h"

enum { SURFACE_TIMES = 8 };

typedef struct canvas {
    const cq_snapshot_grid *grid;
    cq_share rows;
    unsigned char *in_fluid; /* the whole grid */
    double *sums;            /* [time][row][column] */
    int *counts, *offsets;   /* per rank */
    cq_vec *points;          /* those of one row that are in the fluid, */
    size_t *columns;         /* and their columns */
    cq_complex *values, *weights;
    double *incident_row;
    double *scattered, *incident; /* this rank's rows */
} canvas;

static cq_status prepare(cq_pool *scratch, cq_run *run, canvas *sheet, cq_error *error) {
    const cq_snapshot_grid *grid = sheet->grid;
    const size_t width = grid->column_count;
    const size_t own_size = grid->time_count * sheet->rows.count * width;
    CQ_ALLOCATE(&run->pool, sheet->in_fluid, grid->row_count * width, error);
    CQ_ALLOCATE(&run->pool, sheet->scattered, own_size, error);
    CQ_ALLOCATE(&run->pool, sheet->incident, own_size, error);
    CQ_ALLOCATE(scratch, sheet->sums, grid->time_count * grid->row_count * width, error);
    CQ_ALLOCATE(scratch, sheet->counts, (size_t)run->ranks, error);
    CQ_ALLOCATE(scratch, sheet->offsets, (size_t)run->ranks, error);
    CQ_ALLOCATE(scratch, sheet->points, width, error);
    CQ_ALLOCATE(scratch, sheet->columns, width, error);
    CQ_ALLOCATE(scratch, sheet->values, width, error);
    CQ_ALLOCATE(scratch, sheet->incident_row, width, error);
    CQ_ALLOCATE(scratch, sheet->weights, grid->time_count, error);
    for (int rank = 0; rank < run->ranks; rank++) {
        const cq_share share = cq_share_of(grid->row_count, run->ranks, rank);
        sheet->counts[rank] = cq_narrow(share.count * width);
        sheet->offsets[rank] = cq_narrow(share.first * width);
    }
    for (size_t row = sheet->rows.first; row < sheet->rows.first + sheet->rows.count; row++) {
        for (size_t column = 0; column < width; column++) {
            const cq_vec point = cq_snapshot_point(grid, column, row);
            sheet->in_fluid[row * width + column] =
                cq_scene_clearance(&run->problem->scene, point, NULL) >= 0;
        }
    }
    return CQWAVE_OK;
}

/* Returns how many there are. */
static size_t list_fluid_points(const canvas *sheet, size_t row) {
    const size_t width = sheet->grid->column_count;
    size_t count = 0;
    for (size_t column = 0; column < width; column++) {
        if (sheet->in_fluid[row * width + column]) {
            sheet->points[count] = cq_snapshot_point(sheet->grid, column, row);
            sheet->columns[count++] = column;
        }
    }
    return count;
}

static cq_status add_solve(cq_run *run, const canvas *sheet, size_t slot, cq_error *error) {
    const cq_system *system = &run->system;
    const cq_snapshot_grid *grid = sheet->grid;
    const size_t width = grid->column_count;
    const size_t solve = system->deal.own_solves[slot];
    cq_tune(run, system, solve);
    for (size_t time = 0; time < grid->time_count; time++) {
        sheet->weights[time] = cq_plan_weight(&system->plan, solve, grid->times[time]);
    }
    for (size_t row = 0; row < grid->row_count; row++) {
        const size_t count = list_fluid_points(sheet, row);
        CQ_TRY(system->space->operations->field(
            system->space, run->kernel, system->densities + slot * system->space->unknown_count,
            count, sheet->points, sheet->values, error));
        for (size_t time = 0; time < grid->time_count; time++) {
            double *sums = sheet->sums + (time * grid->row_count + row) * width;
            const cq_complex weight = sheet->weights[time];
            for (size_t i = 0; i < count; i++) {
                sums[sheet->columns[i]] += creal(weight) * creal(sheet->values[i]) -
                                           cimag(weight) * cimag(sheet->values[i]);
            }
        }
    }
    return cq_run_go_on(run, error);
}

static cq_status paint(cq_run *run, const canvas *sheet, cq_error *error) {
    const cq_deal *deal = &run->system.deal;
    for (size_t slot = 0; slot < deal->own_count; slot++) {
        cq_run_progress(run, CQWAVE_PHASE_RECEIVERS, slot * deal->solve_count / deal->own_count,
                        deal->solve_count);
        CQ_TRY(add_solve(run, sheet, slot, error));
    }
    cq_run_progress(run, CQWAVE_PHASE_RECEIVERS, deal->solve_count, deal->solve_count);
    const cq_snapshot_grid *grid = sheet->grid;
    for (size_t time = 0; time < grid->time_count; time++) {
        for (size_t row = 0; row < sheet->rows.count; row++) {
            const size_t count = list_fluid_points(sheet, sheet->rows.first + row);
            memset(sheet->incident_row, 0, count * sizeof *sheet->incident_row);
            CQ_TRY(cq_incident_snapshot(run->problem->incident, count, sheet->points,
                                        grid->times[time], sheet->incident_row, error));
            double *values =
                sheet->incident + (time * sheet->rows.count + row) * grid->column_count;
            for (size_t i = 0; i < count; i++) {
                values[sheet->columns[i]] = sheet->incident_row[i];
            }
        }
    }
    return CQWAVE_OK;
}

cq_status cq_evaluate_snapshots(cq_run *run, cq_error *error) {
    const cq_snapshot_grid *grid = &run->problem->snapshots;
    canvas sheet = {grid, .rows = cq_share_of(grid->row_count, run->ranks, run->rank)};
    run->result.snapshot_rows = sheet.rows;
    if (grid->time_count == 0) {
        return CQWAVE_OK;
    }
    CQ_SCRATCH(scratch);
    const size_t width = grid->column_count;
    CQ_TRY(cq_agree(run->comm, prepare(&scratch, run, &sheet, error), error));
    MPI_Allgatherv(MPI_IN_PLACE, 0, MPI_BYTE, sheet.in_fluid, sheet.counts, sheet.offsets, MPI_BYTE,
                   run->comm);
    CQ_TRY(cq_agree(run->comm, paint(run, &sheet, error), error));
    for (size_t time = 0; time < grid->time_count; time++) {
        MPI_Reduce_scatter(sheet.sums + time * grid->row_count * width,
                           sheet.scattered + time * sheet.rows.count * width, sheet.counts,
                           MPI_DOUBLE, MPI_SUM, run->comm);
    }
    run->result.snapshot_scattered = sheet.scattered;
    run->result.snapshot_incident = sheet.incident;
    run->result.in_fluid = sheet.in_fluid + sheet.rows.first * width;
    cq_run_lap(run, CQWAVE_PHASE_RECEIVERS);
    return CQWAVE_OK;
}

/* At the snapshots' times, or else at a few evenly spaced ones. */
cq_status cq_evaluate_surface(cq_run *run, cq_error *error) {
    const cq_system *system = &run->system;
    const cq_snapshot_grid *grid = &run->problem->snapshots;
    if (!system->space->panels) {
        return CQWAVE_OK;
    }
    const size_t panels = system->space->unknown_count;
    const size_t count = grid->time_count ? grid->time_count : SURFACE_TIMES;
    double *times = cq_pool_allocate(&run->pool, count * (panels + 1), sizeof *times, error);
    CQ_TRY(cq_agree(run->comm, times ? CQWAVE_OK : CQWAVE_FAILURE, error));
    for (size_t time = 0; time < count; time++) {
        times[time] = grid->time_count
                          ? grid->times[time]
                          : run->problem->time.final * (double)(time + 1) / SURFACE_TIMES;
        double *density = times + count + time * panels;
        for (size_t slot = 0; slot < system->deal.own_count; slot++) {
            const cq_complex weight =
                cq_plan_weight(&system->plan, system->deal.own_solves[slot], times[time]);
            for (size_t j = 0; j < panels; j++) {
                density[j] += creal(weight * system->densities[slot * panels + j]);
            }
        }
        MPI_Allreduce(MPI_IN_PLACE, density, cq_narrow(panels), MPI_DOUBLE, MPI_SUM, run->comm);
    }
    run->result.surface_time_count = count;
    run->result.surface_times = times;
    run->result.surface_density = times + count;
    return CQWAVE_OK;
}
