#include "hp/panel_field.h"

#include "base/lanes.h"
#include "hp/point_moments.h"

/* Neighbouring points are about equally far from a node, which the kernel is fastest for. */
enum { BUCKET = 128, MOST_VALUES = 4 * BUCKET };

/* The points that take one rule, as offsets from the panel's start. */
typedef struct bucket {
    _Alignas(64) double x[BUCKET], y[BUCKET];
    size_t indices[BUCKET];
    size_t count;
    size_t node_count; /* 0 until the rule is placed */
    cq_gauss_nodes nodes;
    cq_complex jumps[CQ_MOST_GAUSS], fluxes[CQ_MOST_GAUSS]; /* times the weights */
} bucket;

struct cq_panel_field {
    cq_close_batch batch;
    bucket buckets[CQ_FAR_CLASSES];
    double distances[MOST_VALUES], cosines[MOST_VALUES];
    cq_complex values[MOST_VALUES];
    const cq_hp_space *space;
    cq_kernel *kernel;
    const cq_hp_panel *panel;
    const cq_hp_traces *traces;
    cq_far_orders orders;
};

cq_status cq_panel_field_create(cq_pool *pool, const cq_hp_space *space, cq_panel_field **field,
                                cq_error *error) {
    CQ_ALLOCATE(pool, *field, 1, error);
    (*field)->space = space;
    return CQWAVE_OK;
}

static void place_rule(const cq_panel_field *self, const cq_gauss_rule *rule, bucket *at) {
    at->node_count = rule->count;
    cq_place_gauss_nodes(&self->panel->piece, rule, &at->nodes);
    for (size_t j = 0; j < rule->count; j++) {
        at->jumps[j] = at->fluxes[j] = 0;
        for (size_t a = 0; a < self->panel->shape_count; a++) {
            at->jumps[j] += rule->shapes[j][a] * self->traces->jump[a];
            at->fluxes[j] += rule->shapes[j][a] * self->traces->flux[a];
        }
    }
}

static void add_scaled(size_t count, cq_complex strength, const double *factors,
                       const cq_complex *kernel, double sums[restrict 2][BUCKET]) {
    const double *parts = (const double *)kernel;
    for (size_t i = 0; i < count; i++) {
        const double factor = factors ? factors[i] : 1;
        sums[0][i] +=
            factor * (creal(strength) * parts[2 * i] - cimag(strength) * parts[2 * i + 1]);
        sums[1][i] +=
            factor * (creal(strength) * parts[2 * i + 1] + cimag(strength) * parts[2 * i]);
    }
}

CQ_VECTORISED static void add_nodes(cq_panel_field *self, const bucket *at, size_t first,
                                    size_t end, double sums[restrict 2][BUCKET]) {
    const size_t count = at->count;
    double *restrict distances = self->distances;
    double *restrict cosines = self->cosines;
    cq_complex *kernel = self->values;
    for (size_t j = first, n = 0; j < end; j++, n += count) {
        const double from[2] = {at->nodes.offsets[0][j], at->nodes.offsets[1][j]};
        const double tangent[2] = {at->nodes.tangents[0][j], at->nodes.tangents[1][j]};
        for (size_t i = 0; i < count; i++) {
            const double x = at->x[i] - from[0];
            const double y = at->y[i] - from[1];
            distances[n + i] = sqrt(x * x + y * y);
            cosines[n + i] = (tangent[0] * y - tangent[1] * x) / distances[n + i];
        }
    }
    if (self->panel->has_flux) {
        cq_kernel_values(self->kernel, (end - first) * count, distances, NULL, kernel);
        for (size_t j = first, n = 0; j < end; j++, n += count) {
            add_scaled(count, -at->fluxes[j], NULL, kernel + n, sums);
        }
    }
    if (self->panel->has_jump) {
        cq_kernel_slopes(self->kernel, (end - first) * count, distances, NULL, kernel);
        for (size_t j = first, n = 0; j < end; j++, n += count) {
            add_scaled(count, at->jumps[j], cosines + n, kernel + n, sums);
        }
    }
}

static void empty_bucket(cq_panel_field *self, size_t index, cq_complex *values) {
    bucket *at = &self->buckets[index];
    if (at->node_count == 0) {
        place_rule(self, &self->space->rules[self->orders.of_class[index]], at);
    }
    _Alignas(64) double sums[2][BUCKET] = {{0}};
    const size_t step = MOST_VALUES / at->count;
    for (size_t first = 0; first < at->node_count; first += step) {
        add_nodes(self, at, first, cq_min(first + step, at->node_count), sums);
    }
    for (size_t i = 0; i < at->count; i++) {
        values[at->indices[i]] += cq_complex_of(sums[0][i], sums[1][i]);
    }
    at->count = 0;
}

static cq_complex close_field(cq_panel_field *self, cq_spot point) {
    cq_field_moments moments = {0};
    cq_complex sum = 0;
    cq_add_point_moments(self->space, self->kernel, &self->batch, point, 1, self->panel, &moments);
    for (size_t a = 0; a < self->panel->shape_count; a++) {
        sum +=
            self->traces->jump[a] * moments.slopes[a] - self->traces->flux[a] * moments.values[a];
    }
    return sum;
}

void cq_add_panel_field(cq_panel_field *field, cq_kernel *kernel, const cq_hp_panel *panel,
                        const cq_hp_traces *traces, size_t count, const cq_listener *listeners,
                        cq_complex *values) {
    const cq_piece *piece = &panel->piece;
    const cq_complex chord = piece->end - piece->start;
    field->kernel = kernel;
    field->panel = panel;
    field->traces = traces;
    field->orders = cq_far_orders_of(panel, field->space->digits, cq_kernel_wavenumber(kernel));
    for (const cq_listener *at = listeners; at < listeners + count; at++) {
        const cq_complex z = (at->spot.base - piece->start) + at->spot.offset;
        const size_t index =
            cq_far_class(panel, cq_plane_norm(z) + cq_plane_norm(z - chord) - 2 * piece->bulge);
        if (field->orders.of_class[index] == 0) {
            values[at->index] += close_field(field, at->spot);
            continue;
        }
        bucket *own = &field->buckets[index];
        own->x[own->count] = creal(z);
        own->y[own->count] = cimag(z);
        own->indices[own->count++] = at->index;
        if (own->count == BUCKET) {
            empty_bucket(field, index, values);
        }
    }
    for (size_t index = 0; index < CQ_FAR_CLASSES; index++) {
        if (field->buckets[index].count > 0) {
            empty_bucket(field, index, values);
        }
        field->buckets[index].node_count = 0;
    }
}
