#include "hp/point_moments.h"

#include "hp/moments.h"

enum { BATCH = CQ_CLOSE_BATCH };

typedef struct sum {
    cq_kernel *kernel;
    cq_complex strength;
    const cq_hp_panel *panel;
    cq_field_moments *moments;
} sum;

static void add_terms(const sum *self, const cq_close_batch *batch, const double *shapes,
                      cq_hp_layer layer, cq_complex *moments) {
    cq_complex values[BATCH];
    (layer == CQ_HP_DOUBLE ? cq_kernel_slopes : cq_kernel_values)(self->kernel, batch->count,
                                                                  batch->distances, NULL, values);
    for (size_t i = 0; i < batch->count; i++) {
        values[i] *=
            batch->weights[i] * (layer == CQ_HP_DOUBLE ? batch->distances[i] : 1) *
            cq_layer_factor(
                layer, cq_complex_of(batch->apart[0][i], batch->apart[1][i]), batch->distances[i],
                0, cq_complex_of(batch->source_tangents[0][i], batch->source_tangents[1][i]));
    }
    for (size_t a = 0; a < self->panel->shape_count; a++) {
        cq_complex total = 0;
        for (size_t i = 0; i < batch->count; i++) {
            total += shapes[a * BATCH + i] * values[i];
        }
        moments[a] += self->strength * total;
    }
}

static void take_batch(void *context, const cq_close_batch *batch) {
    const sum *self = context;
    double shapes[CQ_MOST_SHAPES * BATCH];
    cq_legendre_rows(self->panel->shape_count, batch->count, batch->sources, BATCH, shapes);
    if (self->panel->has_flux) {
        add_terms(self, batch, shapes, CQ_HP_SINGLE, self->moments->values);
    }
    if (self->panel->has_jump) {
        add_terms(self, batch, shapes, CQ_HP_DOUBLE, self->moments->slopes);
    }
}

void cq_add_point_moments(const cq_hp_space *space, cq_kernel *kernel, cq_close_batch *batch,
                          cq_spot point, cq_complex strength, const cq_hp_panel *panel,
                          cq_field_moments *moments) {
    const cq_close_rule rule = {
        space->rules, space->digits, cq_kernel_wavenumber(kernel),
        batch,        take_batch,    &(sum){kernel, strength, panel, moments}};
    cq_close_point(&rule, point, panel);
}
