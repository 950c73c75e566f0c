#include "bem/2d/linears.h"

#include "bem/2d/linear_field.h"

/* From 1 where smooth runs of panels act as clusters, to 25 where none do. */
#define FIELD_COST 16.0

typedef struct linears2d {
    cq_integrals base;
    cq_panel_moments *moments;
    cq_linear_field2d *field;
} linears2d;

static void tune(cq_integrals *base, cq_frequency frequency) {
    cq_moments_tune(((linears2d *)base)->moments, frequency);
}

static void load(cq_integrals *base, size_t count, const size_t *sources) {
    cq_moments_load(((linears2d *)base)->moments, count, sources);
}

static cq_status pairs(cq_integrals *base, size_t test, unsigned layers, cq_pair_run *run,
                       cq_error *error) {
    (void)error;
    cq_moments_from_panel(((linears2d *)base)->moments, test, layers, run);
    return CQWAVE_OK;
}

static cq_status field(cq_integrals *base, cq_layer_densities densities, size_t count,
                       const cq_vec *points, cq_complex *values, cq_error *error) {
    (void)error;
    cq_linear_field2d_values(((linears2d *)base)->field, densities, count, points, values);
    return CQWAVE_OK;
}

static void field_of(cq_integrals *base, size_t panel_count, const size_t *panels, size_t count,
                     const cq_vec *points, cq_complex *values) {
    cq_linear_field2d_of(((linears2d *)base)->field, panel_count, panels, count, points, values);
}

/* All rules meet one tight tolerance. */
static double rule_reach(const cq_integrals *base, size_t panel) {
    (void)base;
    (void)panel;
    return 0;
}

cq_status cq_linears2d_create(cq_pool *pool, size_t count, const cq_piece *panels,
                              cq_kernel *kernel, cq_integrals **integrals, cq_error *error) {
    linears2d *made;
    CQ_ALLOCATE(pool, made, 1, error);
    made->base = (cq_integrals){
        tune, load, pairs, field, field_of, rule_reach, kernel, FIELD_COST, .cache_bytes = {0, 0}};
    *integrals = &made->base;
    CQ_TRY(cq_moments_create(pool, count, panels, kernel, &made->moments, error));
    return cq_linear_field2d_create(pool, count, panels, made->moments, kernel, &made->field,
                                    error);
}
