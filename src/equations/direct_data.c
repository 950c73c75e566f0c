#include "equations/direct_data.h"

#include <string.h>

typedef struct cq_yielding_row {
    size_t function;
    size_t panel;   /* one that has the wall */
    size_t earlier; /* the function's row before this one; 0 if there is none */
} yielding_row;

typedef struct builder {
    const cq_regions *regions;
    cq_wall_nodes nodes;
    const cq_source_terms *source_terms;
    const double *row_scales;
    cq_direct_data *data;
    size_t *last_rows; /* by function: its last yielding row, or 0 */
    cq_trace_sums *sums;
} builder;

/* Whether some function on the panel has a jump, and so tests du_inc/dn; or a flux, for u_inc. */
static bool tests_slope(const cq_functions *functions, size_t panel) {
    return cq_panel_wall(functions, panel)->kind != CQ_SOFT;
}

static bool tests_value(const cq_functions *functions, size_t panel) {
    return cq_panel_wall(functions, panel)->kind != CQ_HARD;
}

static size_t traces_at_node(const cq_functions *functions, size_t panel) {
    return (size_t)tests_slope(functions, panel) + (size_t)tests_value(functions, panel);
}

/* The incident traces at each node that are tested, the slope first, and then the samples of the
 * source terms. A functional is minus its trace. */
static cq_status list_traces(cq_pool *pool, const builder *self, size_t *count, cq_error *error) {
    const cq_functions *functions = self->data->functions;
    const cq_functionals samples = self->source_terms->samples;
    const cq_wall_node *end = self->nodes.items + self->nodes.count;
    *count = samples.count;
    for (const cq_wall_node *node = self->nodes.items; node < end; node++) {
        *count += traces_at_node(functions, node->panel);
    }
    cq_trace *traces;
    cq_drive *drives;
    CQ_ALLOCATE(pool, traces, *count, error);
    CQ_ALLOCATE(pool, drives, *count, error);
    self->data->rows.traces = traces;
    self->data->rows.drives = drives;
    for (const cq_wall_node *node = self->nodes.items; node < end; node++) {
        const cq_drive none = {functions->panelling.panels[node->panel].site, 0};
        if (tests_slope(functions, node->panel)) {
            *traces++ = (cq_trace){node->point, .gradient = cq_scale(-1, node->normal)};
            *drives++ = none;
        }
        if (tests_value(functions, node->panel)) {
            *traces++ = (cq_trace){node->point, .value = -1};
            *drives++ = none;
        }
    }
    memcpy(traces, samples.traces, samples.count * sizeof *traces);
    memcpy(drives, samples.drives, samples.count * sizeof *drives);
    return CQWAVE_OK;
}

/* That of a function on the panel's wall; 0 if it has none. */
static size_t yielding_row_of(const builder *self, size_t function, size_t panel) {
    const cq_functions *functions = self->data->functions;
    size_t row = self->last_rows[function];
    while (row > 0) {
        const yielding_row *own = &self->data->yielding[row - functions->count];
        if (cq_panel_wall(functions, own->panel) == cq_panel_wall(functions, panel)) {
            break;
        }
        row = own->earlier;
    }
    return row;
}

static cq_status list_yielding_rows(cq_pool *pool, const builder *self, cq_error *error) {
    cq_direct_data *data = self->data;
    const cq_functions *functions = data->functions;
    size_t capacity = 0;
    for (size_t p = 0; p < functions->panelling.panel_count; p++) {
        const bool yields = cq_panel_wall(functions, p)->kind == CQ_IMPEDANCE;
        for (size_t i = functions->first_parts[p]; yields && i < functions->first_parts[p + 1];
             i++) {
            const size_t f = functions->parts[i].function;
            if (!functions->items[f].prescribed && yielding_row_of(self, f, p) == 0) {
                const size_t index = data->rows.count - functions->count;
                CQ_RESERVE(pool, data->yielding, capacity, index + 1, error);
                data->yielding[index] = (yielding_row){f, p, self->last_rows[f]};
                self->last_rows[f] = data->rows.count++;
            }
        }
    }
    return CQWAVE_OK;
}

/* Until there is room for the terms, it counts them. `firsts` holds each row's count, then its end,
 * and at last its start. */
static void add_term(cq_trace_sums *sums, size_t row, size_t trace, double weight) {
    if (weight != 0 && !sums->terms) {
        sums->firsts[row]++;
    } else if (weight != 0) {
        sums->terms[--sums->firsts[row]] = (cq_sum_term){trace, weight};
    }
}

static double value_at(const cq_complex *at_corners, cq_place place) {
    return creal(at_corners[0]) * place.weights[0] + creal(at_corners[1]) * place.weights[1] +
           creal(at_corners[2]) * place.weights[2];
}

/* With the nodes of its panel, whose traces start at `trace`. */
static void test_part(const builder *self, const cq_function_part *part, cq_wall_nodes nodes,
                      size_t trace) {
    const cq_functions *functions = self->data->functions;
    const size_t panel = nodes.items->panel;
    const size_t yielding = yielding_row_of(self, part->function, panel);
    const cq_panel_traces test = cq_traces_of_part(self->regions->items, part, 0);
    for (const cq_wall_node *node = nodes.items; node < nodes.items + nodes.count; node++) {
        const double scale = self->row_scales[part->function] * node->measure;
        if (tests_slope(functions, panel)) {
            add_term(self->sums, part->function, trace++, scale * value_at(test.jump, node->place));
        }
        if (yielding > 0) {
            add_term(self->sums, yielding, trace, scale * value_at(test.value_sum, node->place));
        }
        if (tests_value(functions, panel)) {
            add_term(self->sums, part->function, trace++, scale * value_at(test.flux, node->place));
        }
    }
}

static void add_terms(const builder *self) {
    const cq_functions *functions = self->data->functions;
    const cq_wall_node *end = self->nodes.items + self->nodes.count;
    cq_wall_nodes own = {0, self->nodes.items};
    size_t trace = 0;
    for (size_t p = 0; p < functions->panelling.panel_count; p++) {
        own = (cq_wall_nodes){0, own.items + own.count};
        while (own.items + own.count < end && own.items[own.count].panel == p) {
            own.count++;
        }
        for (size_t i = functions->first_parts[p]; i < functions->first_parts[p + 1]; i++) {
            if (!functions->items[functions->parts[i].function].prescribed) {
                test_part(self, &functions->parts[i], own, trace);
            }
        }
        trace += own.count * traces_at_node(functions, p);
    }
    for (size_t i = 0; i < self->source_terms->samples.count; i++) {
        const struct cq_source_share share = self->source_terms->shares[i];
        add_term(self->sums, share.function, trace + i, share.weight);
    }
}

cq_status cq_direct_data_create(cq_pool *pool, const cq_regions *regions, cq_wall_nodes nodes,
                                const cq_source_terms *source_terms, const double *row_scales,
                                cq_direct_data *data, cq_error *error) {
    CQ_SCRATCH(scratch);
    builder self = {regions, nodes, source_terms, row_scales, .data = data};
    size_t trace_count;
    *data = (cq_direct_data){regions->functions, .rows.count = regions->functions->count};
    CQ_ALLOCATE(&scratch, self.last_rows, regions->functions->count, error);
    CQ_ALLOCATE(pool, self.sums, 1, error);
    CQ_TRY(list_traces(pool, &self, &trace_count, error));
    CQ_TRY(list_yielding_rows(pool, &self, error));
    CQ_TRY(cq_trace_sums_create(pool, data->rows.count, trace_count, self.sums, error));
    add_terms(&self);
    for (size_t row = 0; row < data->rows.count; row++) {
        self.sums->firsts[row + 1] += self.sums->firsts[row];
    }
    CQ_ALLOCATE(pool, self.sums->terms, self.sums->firsts[data->rows.count], error);
    add_terms(&self);
    data->rows.sums = self.sums;
    return CQWAVE_OK;
}

void cq_direct_right_side(const cq_direct_data *data, cq_complex s, const cq_complex *rows,
                          cq_complex *right_side) {
    const size_t count = data->functions->count;
    memcpy(right_side, rows, count * sizeof *rows);
    for (size_t row = count; row < data->rows.count; row++) {
        const yielding_row *own = &data->yielding[row - count];
        right_side[own->function] += cq_flux_per_value(data->functions, own->panel, s) * rows[row];
    }
}
