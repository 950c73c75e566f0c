#include "hp/data.h"

#include <string.h>

#include "hp/placing.h"
#include "hp/traces.h"

/* Beyond the panel's degree. The rule then errs less than the panel does, on any wave. */
enum { SPARE_NODES = 4 };

/* A caller's data may have any detail. They are sampled as a wave of so many radians round the
 * walls would be, which is finer than the survey of them. */
#define OWN_DATA_PHASE 3500.0

/* Of the coordinates' size: nearer to a source than this, a node's rounding shows in the slope. */
#define ROUNDING_SHOWS 1e-3

/* A panel's rows at each node. */
typedef struct wanted_rows {
    bool slope, value, source_term;
} wanted_rows;

static wanted_rows rows_on(const cq_hp_space *space, size_t panel) {
    const cq_wall_kind kind = cq_panel_wall(&space->lowest, panel)->kind;
    return (wanted_rows){kind != CQ_SOFT, kind != CQ_HARD,
                         space->problem->own_data.function && kind != CQ_FLUID};
}

/* The point sources are followed by their images. */
typedef struct builder {
    cq_pool *pool;
    cq_hp_data *data;
    size_t source_count, copies;
    cq_spot *sources;
    cq_pole *poles;
    cq_sight *sights;
    size_t panel;
    size_t node_count, place_capacity, weight_capacity, trace_capacity, drive_capacity;
    cq_trace *traces;
    cq_drive *drives;
    cq_status status;
    cq_error *error;
} builder;

static cq_status add_row(builder *self, cq_trace trace, cq_drive drive) {
    const size_t row = self->data->rows.count++;
    CQ_RESERVE(self->pool, self->traces, self->trace_capacity, row + 1, self->error);
    CQ_RESERVE(self->pool, self->drives, self->drive_capacity, row + 1, self->error);
    self->traces[row] = trace;
    self->drives[row] = drive;
    return CQWAVE_OK;
}

/* The node is rounded off the wall, and a source on it was moved. So the normal is tilted until the
 * nearest source and its image have the slope that they would have without. Other waves change by
 * no more than that rounding. */
static cq_complex tilt_normal(const builder *self, size_t source, double t, double offset,
                              cq_complex point, cq_complex normal) {
    const cq_problem *problem = self->data->space->problem;
    const cq_piece *piece = &self->data->space->panels[0][self->panel].piece;
    const size_t own = source % problem->point_sources.count;
    const cq_complex center = cq_plane_point(problem->point_sources.points[own]);
    if (cq_plane_norm(point - center) > ROUNDING_SHOWS * cq_box_reach(problem->scene.bounds)) {
        return normal;
    }
    cq_complex rounded = 0;
    double wanted = 0;
    for (size_t copy = 0; copy < self->copies; copy++) {
        const cq_sight *sight = &self->sights[own + copy * problem->point_sources.count];
        const double along = offset + (self->poles[source].foot - sight->pole.foot);
        const cq_complex apart = along * cq_piece_secant(piece, sight->pole.foot, t) - sight->apart;
        const cq_complex seen = point - (copy ? conj(center) : center);
        const double sign = cq_copy_flux_sign(&problem->scene, copy);
        wanted += sign * cq_plane_dot(apart, normal) / cq_plane_dot(apart, apart);
        rounded += sign * seen / cq_plane_dot(seen, seen);
    }
    const double square = cq_plane_dot(rounded, rounded);
    return square > 0 ? normal + rounded * (wanted - cq_plane_dot(rounded, normal)) / square
                      : normal;
}

/* No trace can be taken on a source. */
static cq_complex clear_of_source(const builder *self, size_t source, cq_complex point) {
    const cq_problem *problem = self->data->space->problem;
    const cq_complex center =
        cq_plane_point(problem->point_sources.points[source % problem->point_sources.count]);
    const double rounding = 2 * DBL_EPSILON * cq_box_reach(problem->scene.bounds);
    return cq_plane_norm(point - center) < rounding ? center + 2 * I * rounding : point;
}

/* A functional is minus its trace. */
static cq_status add_node(builder *self, size_t pole, double offset, double weight) {
    cq_hp_data *data = self->data;
    const cq_piece *piece = &data->space->panels[0][self->panel].piece;
    const wanted_rows wanted = rows_on(data->space, self->panel);
    const cq_site site = data->space->lowest.panelling.panels[self->panel].site;
    const double t = self->poles[pole].foot + offset;
    CQ_RESERVE(self->pool, data->places, self->place_capacity, self->node_count + 1, self->error);
    CQ_RESERVE(self->pool, data->weights, self->weight_capacity, self->node_count + 1, self->error);
    data->places[self->node_count] = t;
    data->weights[self->node_count++] = weight;
    cq_complex point = cq_piece_point(piece, t);
    cq_complex normal = -I * cq_piece_secant(piece, t, t);
    if (self->source_count > 0) {
        point = clear_of_source(self, pole, point);
        normal = tilt_normal(self, pole, t, offset, point, normal);
    }
    const cq_vec at = cq_plane_vec(point);
    const cq_drive none = {site, 0};
    CQ_TRY(wanted.slope ? add_row(self, (cq_trace){at, .gradient = cq_plane_vec(-normal)}, none)
                        : CQWAVE_OK);
    CQ_TRY(wanted.value ? add_row(self, (cq_trace){at, .value = -1}, none) : CQWAVE_OK);
    return wanted.source_term ? add_row(self, (cq_trace){.point = at}, (cq_drive){site, 1})
                              : CQWAVE_OK;
}

static void add_nodes(void *context, const cq_node_run *run) {
    builder *self = context;
    for (size_t i = 0; i < run->count && self->status == CQWAVE_OK; i++) {
        self->status = add_node(self, run->pole, run->offsets[i], run->weights[i]);
    }
}

/* The wave counts as a polynomial that the plain rule just integrates. */
static cq_status add_panel(builder *self) {
    const cq_hp_space *space = self->data->space;
    const cq_hp_panel *panel = &space->panels[0][self->panel];
    const size_t plain = space->graded.items[self->panel].degree + SPARE_NODES;
    cq_integrand integrand =
        cq_integrand_on(panel, space->digits, 0, !rows_on(space, self->panel).slope);
    double radius = INFINITY;
    const bool has_own_data = rows_on(space, self->panel).source_term;
    if (has_own_data) {
        integrand.phase =
            OWN_DATA_PHASE * panel->piece.length / cq_scene_measure(&space->problem->scene);
    }
    for (size_t i = 0; i < self->source_count; i++) {
        self->sights[i] = cq_sight_of(&panel->piece, self->sources[i]);
        self->poles[i] = self->sights[i].pole;
        radius = fmin(radius, cq_pole_radius(self->poles[i]));
    }
    if ((self->source_count > 0 || has_own_data) && cq_gauss_order(integrand, radius) > plain) {
        integrand.degree = 2 * (double)(plain - SPARE_NODES) + 1;
        cq_graded_rule(space->rules, integrand, cq_max(self->source_count, 1), self->poles,
                       add_nodes, self);
        return self->status;
    }
    const cq_gauss_rule *rule = &space->rules[plain];
    for (size_t i = 0; i < rule->count; i++) {
        CQ_TRY(add_node(self, 0, rule->nodes[i] - self->poles->foot, rule->weights[i]));
    }
    return CQWAVE_OK;
}

static cq_status place_sources(builder *self) {
    const cq_hp_space *space = self->data->space;
    const cq_foci foci = space->problem->point_sources;
    self->copies = space->regions.items->copies;
    self->source_count = self->copies * foci.count;
    CQ_ALLOCATE(self->pool, self->sources, self->source_count, self->error);
    CQ_ALLOCATE(self->pool, self->sights, self->source_count, self->error);
    CQ_ALLOCATE(self->pool, self->poles, self->source_count + 1, self->error);
    self->poles->offset = 1 / DBL_EPSILON; /* without sources */
    for (size_t i = 0; i < foci.count; i++) {
        const cq_spot spot = cq_place_in_fluid(space, foci.points[i]).spot;
        self->sources[i + (self->copies - 1) * foci.count] =
            (cq_spot){conj(spot.base), conj(spot.offset)};
        self->sources[i] = spot;
    }
    return CQWAVE_OK;
}

cq_status cq_hp_data_create(cq_pool *pool, const cq_hp_space *space, cq_hp_data *data,
                            cq_error *error) {
    CQ_SCRATCH(scratch);
    builder self = {&scratch, data, .error = error};
    *data = (cq_hp_data){space, .rows.width = 1};
    CQ_TRY(place_sources(&self));
    CQ_ALLOCATE(pool, data->first_nodes, space->graded.count + 1, error);
    for (; self.panel < space->graded.count; data->first_nodes[++self.panel] = self.node_count) {
        CQ_TRY(add_panel(&self));
    }
    for (const cq_function *at = space->functions; at < space->functions + space->count; at++) {
        CQ_TRY(at->prescribed
                   ? add_row(&self, (cq_trace){.point = at->anchor}, (cq_drive){at->site, 1})
                   : CQWAVE_OK);
    }
    CQ_KEEP(pool, data->places, self.node_count, error);
    CQ_KEEP(pool, data->weights, self.node_count, error);
    CQ_KEEP(pool, self.traces, data->rows.count, error);
    CQ_KEEP(pool, self.drives, data->rows.count, error);
    data->rows.traces = self.traces;
    data->rows.drives = self.drives;
    return CQWAVE_OK;
}

/* From the moments of a caller's data. Hats keep their values at the vertices, and bubbles take the
 * data's slope, by parts. So a vertex that disagrees with the panel shows in every degree. */
static void project_source_term(const cq_hp_space *space, size_t panel, const cq_complex *moments,
                                cq_complex *right_side) {
    const int face =
        cq_is_wet(&space->lowest.panelling.panels[panel], CQ_FRONT) ? CQ_FRONT : CQ_BACK;
    cq_complex ends[2] = {0};
    for (size_t i = space->first_parts[panel]; i < space->first_parts[panel + 1]; i++) {
        const cq_hp_part *part = &space->parts[i];
        const double norm = (double)(2 * part->degree + 1);
        cq_complex *coefficient = &right_side[part->function];
        if (!space->functions[part->function].prescribed) {
            continue;
        }
        if (part->traces.fluxes[face] > 0) {
            *coefficient = norm * moments[part->degree];
        } else if (part->degree == 0) {
            ends[0] += part->traces.values[face][0] * *coefficient;
            ends[1] += part->traces.values[face][1] * *coefficient;
        } else {
            *coefficient = norm * (ends[1] + (part->degree % 2 ? ends[0] : -ends[0]));
            for (size_t a = (part->degree + 1) % 2; a < part->degree; a += 2) {
                *coefficient -= 2 * norm * (double)(2 * a + 1) * moments[a];
            }
        }
    }
}

void cq_hp_right_side(const cq_hp_data *data, cq_complex s, const cq_complex *rows,
                      cq_complex *right_side) {
    const cq_hp_space *space = data->space;
    const cq_complex *at_anchors = rows + data->rows.count;
    for (size_t f = space->count; f-- > 0;) {
        right_side[f] = space->functions[f].prescribed ? *--at_anchors : 0;
    }
    for (size_t p = 0; p < space->graded.count; p++) {
        const wanted_rows wanted = rows_on(space, p);
        const size_t shape_count = space->graded.items[p].degree + 2;
        cq_field_moments incident = {0};
        cq_complex of_source_term[CQ_MOST_SHAPES] = {0};
        for (size_t n = data->first_nodes[p]; n < data->first_nodes[p + 1]; n++) {
            const cq_complex slope = wanted.slope ? *rows++ : 0;
            const cq_complex value = wanted.value ? *rows++ : 0;
            const cq_complex source_term = wanted.source_term ? *rows++ : 0;
            double shapes[CQ_MOST_SHAPES];
            cq_legendre_rows(shape_count, 1, &data->places[n], 1, shapes);
            for (size_t a = 0; a < shape_count; a++) {
                incident.slopes[a] += data->weights[n] * shapes[a] * slope;
                incident.values[a] += data->weights[n] * shapes[a] * value;
                of_source_term[a] += data->weights[n] * shapes[a] * source_term;
            }
        }
        cq_test_field(space, space->regions.items, p, s, &incident, right_side);
        if (wanted.source_term) {
            project_source_term(space, p, of_source_term, right_side);
        }
    }
}
