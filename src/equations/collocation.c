#include "equations/collocation.h"

#include "mfs/breathing.h"
#include "mfs/collocation.h"
#include "mfs/potential.h"

typedef struct collocation_equation {
    cq_equation base;
    cq_collocation imposed, tested;
} collocation_equation;

/* A functional for each row, and after them one more for each lined row: there the slope and the
 * value are transformed apart, since their weights depend on the frequency. */
static cq_status data_of(cq_pool *pool, cq_wall_rows rows, cq_functionals *data, cq_error *error) {
    size_t count = rows.count;
    for (size_t i = 0; i < rows.count; i++) {
        count += rows.at[i].lining != NULL;
    }
    cq_trace *traces;
    cq_drive *drives;
    CQ_ALLOCATE(pool, traces, count, error);
    CQ_ALLOCATE(pool, drives, count, error);
    for (size_t i = 0, extra = rows.count; i < rows.count; i++) {
        const cq_wall_row *row = &rows.at[i];
        const cq_site site = {row->node->obstacle, NULL};
        traces[i] = row->outer;
        drives[i] = (cq_drive){site, row->drive};
        if (row->lining) {
            traces[i].rate = 0;
            traces[extra] = cq_value_at(row->outer.point);
            drives[extra++] = (cq_drive){site, 0};
        }
    }
    *data = (cq_functionals){count, 1, traces, .drives = drives};
    return CQWAVE_OK;
}

/* `*extra` is the functional of the next lined row's value. */
static cq_complex right_side_of(cq_wall_rows rows, size_t i, cq_complex s, const cq_complex *data,
                                size_t *extra) {
    const cq_wall_row *row = &rows.at[i];
    if (!row->lining) {
        return data[i];
    }
    const cq_lining_factors factors = cq_lining_at(row->lining, s);
    return factors.scale * (data[i] + factors.admittance * row->outer.rate * s * data[(*extra)++]);
}

static void right_side(const cq_equation *base, cq_frequency frequency, const cq_complex *data,
                       cq_complex *values) {
    const cq_wall_rows rows = ((const collocation_equation *)base)->imposed.rows;
    for (size_t i = 0, extra = rows.count; i < rows.count; i++) {
        values[i] = right_side_of(rows, i, frequency.s, data, &extra);
    }
}

static cq_status misfit(const cq_equation *base, cq_frequency frequency, const cq_complex *density,
                        const cq_complex *data, cq_complex *misfits, cq_error *error) {
    (void)error;
    const cq_collocation *tested = &((const collocation_equation *)base)->tested;
    const cq_sources *sources = tested->sources;
    cq_collocation_apply(tested, frequency, density, misfits);
    for (size_t i = 0, extra = tested->rows.count; i < tested->rows.count; i++) {
        misfits[i] = right_side_of(tested->rows, i, frequency.s, data, &extra) - misfits[i];
    }
    for (size_t m = 1; m < sources->medium_count; m++) {
        cq_weigh_breathing(sources->scene, sources->media[m].body, tested->rows, frequency.s,
                           misfits);
    }
    return CQWAVE_OK;
}

static cq_status describe_residuals(cq_pool *pool, cq_wall_rows rows, cq_equation *equation,
                                    cq_error *error) {
    cq_trace *traces;
    double *weights;
    double *spacings;
    CQ_ALLOCATE(pool, traces, rows.count, error);
    CQ_ALLOCATE(pool, weights, rows.count, error);
    CQ_ALLOCATE(pool, spacings, rows.count, error);
    for (size_t i = 0; i < rows.count; i++) {
        traces[i] = rows.at[i].likeness;
        weights[i] = rows.at[i].node->weight;
        spacings[i] = rows.at[i].node->spacing;
    }
    equation->residual_points = (cq_functionals){rows.count, 1, .traces = traces};
    equation->residual_weights = weights;
    equation->residual_spacings = spacings;
    return data_of(pool, rows, &equation->residual_data, error);
}

cq_status cq_collocation_equation_create(cq_pool *pool, const cq_mfs_layout *layout,
                                         double typical_frequency, cq_kernel *kernel,
                                         const cq_equation **equation, cq_error *error) {
    const cq_sources *sources;
    cq_wall_rows imposed;
    cq_wall_rows tested;
    CQ_TRY(cq_sources_create(pool, layout, typical_frequency, kernel, &sources, error));
    CQ_TRY(cq_wall_rows_create(pool, layout, false, typical_frequency, &imposed, error));
    CQ_TRY(cq_wall_rows_create(pool, layout, true, typical_frequency, &tested, error));
    collocation_equation *made;
    CQ_ALLOCATE(pool, made, 1, error);
    made->imposed = cq_collocation_of(sources, imposed);
    made->tested = cq_collocation_of(sources, tested);
    cq_equation *base = &made->base;
    *base =
        (cq_equation){.basis = &sources->basis, .matrix = &made->imposed.base, .misfit = misfit};
    CQ_TRY(data_of(pool, imposed, &base->data, error));
    base->repeated_points = base->data.count - imposed.node_count;
    base->right_side = base->data.count == imposed.count ? cq_data_as_right_side : right_side;
    CQ_TRY(describe_residuals(pool, tested, base, error));
    *equation = base;
    return cq_source_potential_create(pool, sources, &base->potential, error);
}
