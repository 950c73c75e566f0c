#include "mfs/collocation.h"

#include <string.h>

#include "base/blas.h"

enum { BATCH = 512 };

/* What up to BATCH rows measure of the field in one medium, an array per member. */
typedef struct trace_batch {
    size_t count, row_count; /* the rows that the medium does not touch have no trace */
    bool has_values, has_gradients, only_plain_values, has_scales;
    size_t rows[BATCH];
    double x[BATCH], y[BATCH], z[BATCH];
    double gradient_x[BATCH], gradient_y[BATCH], gradient_z[BATCH];
    cq_complex value[BATCH]; /* with the time derivative's part */
    cq_complex scale[BATCH];
} trace_batch;

static void add_trace(trace_batch *batch, const cq_trace *trace, const cq_wall *lining,
                      cq_complex s) {
    const size_t i = batch->count++;
    batch->rows[i] = batch->row_count;
    batch->x[i] = trace->point.x;
    batch->y[i] = trace->point.y;
    batch->z[i] = trace->point.z;
    batch->gradient_x[i] = trace->gradient.x;
    batch->gradient_y[i] = trace->gradient.y;
    batch->gradient_z[i] = trace->gradient.z;
    batch->value[i] = trace->value + trace->rate * s;
    batch->scale[i] = 1;
    if (lining) {
        const cq_lining_factors factors = cq_lining_at(lining, s);
        batch->value[i] *= factors.admittance;
        batch->scale[i] = factors.scale;
        batch->has_scales = true;
    }
    batch->has_values |= batch->value[i] != 0;
    batch->has_gradients |= cq_dot(trace->gradient, trace->gradient) != 0;
    batch->only_plain_values &= batch->value[i] == 1 && !batch->has_gradients;
}

/* The rows from `first` on of those listed, or of all if `rows` is null. */
static void load_batch(const cq_collocation *self, const cq_medium *medium, const size_t *rows,
                       size_t first, size_t end, trace_batch *batch) {
    const double speed =
        medium->body ? medium->body->wall.wave_speed : self->sources->scene->wave_speed;
    const cq_complex s = cq_kernel_wavenumber(medium->kernel) * speed;
    batch->count = batch->row_count = 0;
    batch->has_values = batch->has_gradients = batch->has_scales = false;
    batch->only_plain_values = true;
    for (size_t i = first; i < cq_min(first + BATCH, end); i++, batch->row_count++) {
        const cq_wall_row *row = &self->rows.at[rows ? rows[i] : i];
        if (!medium->body) {
            add_trace(batch, &row->outer, row->lining, s);
        } else if (medium->body == row->node->obstacle) {
            add_trace(batch, &row->inner, NULL, s);
        }
    }
}

static void traces_of_source(cq_kernel *kernel, const trace_batch *batch, cq_vec source,
                             cq_complex *entries) {
    const size_t count = batch->count;
    double distances[BATCH];
    cq_kernel_distances(kernel, count, (cq_points){batch->x, batch->y, batch->z}, source,
                        distances);
    if (batch->only_plain_values) {
        cq_kernel_values(kernel, count, distances, NULL, entries);
        return;
    }
    cq_kernel_slopes(kernel, count, distances, NULL, entries);
    for (size_t i = 0; i < count; i++) {
        entries[i] *= (batch->gradient_x[i] * (batch->x[i] - source.x) +
                       batch->gradient_y[i] * (batch->y[i] - source.y) +
                       batch->gradient_z[i] * (batch->z[i] - source.z)) /
                      distances[i];
    }
    if (batch->has_values) {
        cq_complex values[BATCH];
        cq_kernel_values(kernel, count, distances, NULL, values);
        for (size_t i = 0; i < count; i++) {
            entries[i] += batch->value[i] * values[i];
        }
    }
}

/* An entry for each row of the batch, of a source counted within its medium. */
static void fill_column(const cq_collocation *self, const cq_medium *medium,
                        const trace_batch *batch, size_t source, cq_complex *column) {
    const cq_vec place = cq_basis_anchor(&medium->basis, source);
    const bool whole = batch->count == batch->row_count;
    cq_complex some[BATCH];
    cq_complex *entries = whole ? column : some;
    traces_of_source(medium->kernel, batch, place, entries);
    if (medium->image_sign != 0) {
        cq_complex image[BATCH];
        traces_of_source(medium->kernel, batch, cq_image_of(self->sources->scene, place), image);
        cq_blas_add(batch->count, medium->image_sign, image, entries);
    }
    for (size_t i = 0; batch->has_scales && i < batch->count; i++) {
        entries[i] *= batch->scale[i];
    }
    if (!whole) {
        memset(column, 0, batch->row_count * sizeof *column);
        for (size_t i = 0; i < batch->count; i++) {
            column[batch->rows[i]] = entries[i];
        }
    }
}

static void fill_medium(const cq_collocation *self, const cq_medium *medium,
                        const cq_block *block) {
    trace_batch batch;
    for (size_t first = 0; first < block->row_count; first += BATCH) {
        load_batch(self, medium, block->rows, first, block->row_count, &batch);
        for (size_t j = 0; j < block->column_count; j++) {
            const size_t column = block->columns[j];
            if (column >= medium->first && column < medium->first + medium->basis.count) {
                fill_column(self, medium, &batch, column - medium->first,
                            block->entries + j * block->stride + first);
            }
        }
    }
}

static cq_status fill(cq_operator *base, cq_frequency frequency, const cq_block *block,
                      cq_error *error) {
    (void)error;
    const cq_collocation *self = (const cq_collocation *)base;
    for (size_t m = 0; m < self->sources->medium_count; m++) {
        const cq_medium *medium = &self->sources->media[m];
        cq_basis_tune(&medium->basis, medium->kernel, frequency);
        fill_medium(self, medium, block);
    }
    return CQWAVE_OK;
}

static void apply_medium(const cq_collocation *self, const cq_medium *medium,
                         const cq_complex *density, cq_complex *values) {
    trace_batch batch;
    for (size_t first = 0; first < self->rows.count; first += BATCH) {
        load_batch(self, medium, NULL, first, self->rows.count, &batch);
        for (size_t j = 0; batch.count > 0 && j < medium->basis.count; j++) {
            cq_complex column[BATCH];
            fill_column(self, medium, &batch, j, column);
            cq_blas_add(batch.row_count, density[medium->first + j], column, values + first);
        }
    }
}

void cq_collocation_apply(const cq_collocation *self, cq_frequency frequency,
                          const cq_complex *density, cq_complex *values) {
    memset(values, 0, self->rows.count * sizeof *values);
    for (size_t m = 0; m < self->sources->medium_count; m++) {
        const cq_medium *medium = &self->sources->media[m];
        cq_basis_tune(&medium->basis, medium->kernel, frequency);
        apply_medium(self, medium, density, values);
    }
}

cq_collocation cq_collocation_of(const cq_sources *sources, cq_wall_rows rows) {
    const cq_basis *basis = &sources->basis;
    return (cq_collocation){
        {fill, rows.count, basis->count, .boxes = basis->supports}, sources, rows};
}
