#include "bem/3d/potential.h"

#include <string.h>

#include "bem/3d/polar.h"

typedef struct potential3d {
    cq_potential base;
    const cq_facet *facets;
    cq_facet_batch *batch;
    cq_far_pairs *pairs;
    cq_polar_rule *polar;
} potential3d;

static cq_complex batch_field(potential3d *self, const cq_complex *density,
                              const cq_complex *charges, cq_vec point) {
    const cq_facet target = {.center = point};
    cq_kernel *kernel = self->base.kernel;
    cq_far_pairs *pairs = self->pairs;
    cq_far_measure(self->batch, &target, pairs);
    cq_far_shift(kernel, self->batch, &target, pairs);
    cq_far_evaluate(kernel, self->batch, &target, pairs);
    cq_complex sum = 0;
    for (size_t i = 0; i < self->batch->count; i++) {
        if (pairs->clearance[i] < 0) {
            cq_polar_place(self->polar, &self->batch->facets[i]->triangle, point);
            sum += density[i] * cq_polar_integral(self->polar, kernel);
        } else {
            sum += charges[i] * cq_complex_of(pairs->real[i], pairs->imaginary[i]);
        }
    }
    return sum;
}

static cq_status field(cq_potential *base, cq_frequency frequency, const cq_complex *density,
                       size_t count, const cq_vec *points, cq_complex *values, cq_error *error) {
    (void)error;
    potential3d *self = (potential3d *)base;
    cq_kernel_tune(base->kernel, frequency, 0);
    memset(values, 0, count * sizeof *values);
    for (size_t first = 0; first < base->basis->count; first += CQ_BATCH_FACETS) {
        cq_facet_batch_load(self->batch, self->facets + first, NULL, base->basis->count - first);
        cq_complex charges[CQ_BATCH_FACETS];
        for (size_t i = 0; i < self->batch->count; i++) {
            charges[i] = self->facets[first + i].area * density[first + i];
        }
        for (size_t p = 0; p < count; p++) {
            values[p] += batch_field(self, density + first, charges, points[p]);
        }
    }
    return CQWAVE_OK;
}

cq_status cq_potential3d_create(cq_pool *pool, const cq_constants3d *constants, cq_kernel *kernel,
                                cq_potential **potential, cq_error *error) {
    potential3d *made;
    CQ_ALLOCATE(pool, made, 1, error);
    CQ_ALLOCATE(pool, made->batch, 1, error);
    CQ_ALLOCATE(pool, made->pairs, 1, error);
    CQ_ALLOCATE(pool, made->polar, 1, error);
    made->base =
        (cq_potential){field, cq_single_layer_far_field, &constants->basis, .kernel = kernel};
    made->facets = constants->facets;
    cq_polar_prepare(made->polar);
    *potential = &made->base;
    return CQWAVE_OK;
}
