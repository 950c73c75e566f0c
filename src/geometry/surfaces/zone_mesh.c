#include "geometry/surfaces/zone_mesh.h"

#include "geometry/indices.h"
#include "geometry/surfaces/remesh.h"

/* A border is cut into this many edges over the root of the count: 12 with 320 triangles, whose
 * equator has 20, so that a large zone needs no finer triangles than the rest. */
static const double BORDER_EDGES = 0.67;
static const double LEAST_COUNT = 80; /* a hexagon */

/* A vertex moves by up to this part of an edge, and leaves each of its triangles this part of its
 * area. Both are off the round numbers, so that rounding decides nothing. */
static const double FARTHEST_MOVE = 0.37;
static const double LEAST_KEPT = 0.41;

/* ---- Resolving a small zone ---- */

static double border_length(const cq_zone *zone) {
    double length = 0;
    for (size_t k = 0; k < zone->count; k++) {
        const cq_arcs arcs = cq_zone_arcs(zone, zone->caps[k]);
        for (size_t i = 0; i < arcs.count; i++) {
            length += cq_norm(arcs.spokes[0]) * (arcs.angles[i].to - arcs.angles[i].from);
        }
    }
    return length;
}

static cq_vec onto_sphere(const void *unused, cq_vec point) {
    (void)unused;
    return cq_unit(point);
}

/* Grades towards the border on one cap. Sizes are judged on the sphere, where they say how well the
 * triangles follow the surface too. */
static cq_status resolve(cq_pool *pool, const cq_zone *zone, cq_cap cap, size_t count,
                         cq_mesh *mesh, cq_error *error) {
    const cq_arcs arcs = cq_zone_arcs(zone, cap);
    const double radius = cq_norm(arcs.spokes[0]);
    const double size = fmin(border_length(zone), 2 * M_PI * radius) /
                        (BORDER_EDGES * sqrt(fmax((double)count, LEAST_COUNT)));
    cq_vec *points = NULL;
    size_t capacity = 0;
    cq_grading grading = {.slope = 1, .core = size};
    for (size_t i = 0; size > 0 && i < arcs.count; i++) {
        const double width = arcs.angles[i].to - arcs.angles[i].from;
        const size_t steps = (size_t)ceil(radius * width / size);
        for (size_t j = 0; j < steps; j++) {
            CQ_RESERVE(pool, points, capacity, grading.foci.count + 1, error);
            points[grading.foci.count++] = cq_arcs_point(
                &arcs, arcs.angles[i].from + width * ((double)j + 0.5) / (double)steps);
        }
    }
    grading.foci.points = points;
    return cq_remesh_grade(pool, mesh, &grading, &(cq_projection){onto_sphere, NULL}, error);
}

/* ---- Cutting along one rim ---- */

typedef struct cutter {
    cq_mesh *mesh;
    const cq_zone *zone;
    cq_cap cap; /* one of its own */
    size_t done_count;
    cq_cap *done; /* the rims that were cut before */
} cutter;

/* 0 within a sliver of the rim, measured along the sphere. */
static int side_of(cq_cap cap, cq_vec point) {
    const double height = cq_cap_height(cap, point);
    const double slack = CQ_ZONE_SLIVER * sqrt(1 - cap.level * cap.level);
    return (height > slack) - (height < -slack);
}

/* It crosses the rim, and not far from where that bounds the zone. */
static bool crosses(const cutter *self, const cq_edge *edge) {
    const cq_vec a = self->mesh->vertices[edge->ends[0]];
    const cq_vec b = self->mesh->vertices[edge->ends[1]];
    if (side_of(self->cap, a) * side_of(self->cap, b) >= 0) {
        return false;
    }
    double reach = 0;
    for (size_t i = 0; i < edge->half_count; i++) {
        const cq_triangle triangle = cq_mesh_triangle(self->mesh, edge->halves[i] / 3);
        reach = fmax(reach, cq_triangle_diameter(&triangle));
    }
    bool near = true;
    for (size_t k = 0; k < self->zone->count; k++) {
        const cq_cap other = self->zone->caps[k];
        near &= fmax(cq_cap_height(other, a), cq_cap_height(other, b)) > -reach;
    }
    return near;
}

/* A triangle with all its corners on a rim lies on the side of the smaller cap. */
static int side_of_apex(const cq_mesh *mesh, cq_cap cap, size_t half) {
    const int side = side_of(cap, mesh->vertices[mesh->elements[half]]);
    return side != 0 ? side : (cap.level > 0 ? 1 : -1);
}

/* The earlier rim that an edge runs along, or null. */
static const cq_cap *rim_under(const cutter *self, const cq_edge *edge) {
    const cq_mesh *mesh = self->mesh;
    for (const cq_cap *rim = self->done; rim < self->done + self->done_count; rim++) {
        if (side_of(*rim, mesh->vertices[edge->ends[0]]) == 0 &&
            side_of(*rim, mesh->vertices[edge->ends[1]]) == 0 &&
            side_of_apex(mesh, *rim, edge->halves[0]) !=
                side_of_apex(mesh, *rim, edge->halves[1])) {
            return rim;
        }
    }
    return NULL;
}

/* Where an edge crosses, and how far along it that is. It follows `rim`, or else a great circle. */
static cq_vec crossing_of(const cutter *self, const cq_edge *edge, const cq_cap *rim,
                          double *part) {
    const cq_vec a = self->mesh->vertices[edge->ends[0]];
    const cq_vec b = self->mesh->vertices[edge->ends[1]];
    cq_vec point = a;
    double low = 0;
    double high = 1;
    for (int halving = 0; halving < DBL_MANT_DIG; halving++) {
        *part = (low + high) / 2;
        point = cq_add(a, cq_scale(*part, cq_subtract(b, a)));
        point = rim ? cq_cap_rim_near(*rim, point) : cq_unit(point);
        const bool before = (cq_cap_height(self->cap, point) > 0) == (side_of(self->cap, a) > 0);
        *(before ? &low : &high) = *part;
    }
    return point;
}

static bool spares_triangles(const cq_mesh *mesh, size_t vertex, cq_vec target) {
    bool spares = true;
    for (size_t i = 0; spares && i < 3 * mesh->element_count; i++) {
        if (mesh->elements[i] == vertex) {
            cq_triangle triangle = cq_mesh_triangle(mesh, i / 3);
            const double before = cq_volume_under(&triangle);
            triangle.corners[i % 3] = target;
            spares = cq_volume_under(&triangle) / before > LEAST_KEPT;
        }
    }
    return spares;
}

static bool may_move(const cutter *self, size_t vertex, cq_vec target) {
    bool may = true;
    for (size_t k = 0; k < self->done_count; k++) {
        may &=
            side_of(self->done[k], self->mesh->vertices[vertex]) == side_of(self->done[k], target);
    }
    return may && spares_triangles(self->mesh, vertex, target);
}

/* The shortest moves first, in thousandths so that rounding does not order equal ones. */
static cq_status snap(const cutter *self, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_edges edges;
    cq_ranked *moves;
    size_t count = 0;
    double part;
    CQ_TRY(cq_edges_find(&scratch, self->mesh, &edges, error));
    CQ_ALLOCATE(&scratch, moves, edges.count, error);
    for (size_t e = 0; e < edges.count; e++) {
        if (crosses(self, &edges.items[e])) {
            crossing_of(self, &edges.items[e], NULL, &part);
            moves[count++] = (cq_ranked){round(1000 * fmin(part, 1 - part)), e};
        }
    }
    cq_ranked_sort(moves, count);
    for (size_t i = 0; i < count; i++) {
        const cq_edge *edge = &edges.items[moves[i].index];
        if (crosses(self, edge)) {
            const cq_vec target = crossing_of(self, edge, rim_under(self, edge), &part);
            const size_t vertex = edge->ends[part > 0.5];
            if (fmin(part, 1 - part) < FARTHEST_MOVE && may_move(self, vertex, target)) {
                self->mesh->vertices[vertex] = target;
            }
        }
    }
    return CQWAVE_OK;
}

/* A rim bulges from its chord, perhaps beyond a thin triangle; the chord must then do. */
static cq_vec split_point(const cutter *self, const cq_edge *edge) {
    double part;
    const cq_vec on_chord = crossing_of(self, edge, NULL, &part);
    const cq_vec on_rim = crossing_of(self, edge, rim_under(self, edge), &part);
    for (size_t i = 0; i < 2 * edge->half_count; i++) {
        const cq_vec apex = self->mesh->vertices[self->mesh->elements[edge->halves[i / 2]]];
        const cq_vec end = self->mesh->vertices[edge->ends[i % 2]];
        if (!(cq_volume_under(&(cq_triangle){{apex, end, on_rim}}) /
                  cq_volume_under(&(cq_triangle){{apex, end, on_chord}}) >
              LEAST_KEPT)) {
            return on_chord;
        }
    }
    return on_rim;
}

/* At most doubles the triangles. */
static cq_status split_round(const cutter *self, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_edges edges;
    bool *changed;
    CQ_TRY(cq_edges_find(&scratch, self->mesh, &edges, error));
    CQ_ALLOCATE(&scratch, changed, self->mesh->element_count, error);
    for (const cq_edge *edge = edges.items; edge < edges.items + edges.count; edge++) {
        if (cq_remesh_is_free(edge, changed) && crosses(self, edge)) {
            cq_remesh_split(self->mesh, edge, split_point(self, edge), changed);
        }
    }
    return CQWAVE_OK;
}

static cq_status cut(cq_pool *pool, const cutter *self, cq_error *error) {
    CQ_TRY(snap(self, error));
    for (size_t count = 0; count < self->mesh->element_count;) {
        const cq_mesh before = *self->mesh;
        count = before.element_count;
        CQ_TRY(cq_mesh_copy(pool, &before, count, self->mesh, error));
        CQ_TRY(split_round(self, error));
    }
    return CQWAVE_OK;
}

/* ---- All boxes ---- */

static bool holds(const cq_zone *zone, const cq_triangle *triangle) {
    const cq_vec center = cq_triangle_center(triangle);
    bool inside = true;
    for (const cq_cap *cap = zone->caps; cap < zone->caps + zone->count; cap++) {
        int sides = 0;
        for (int i = 0; i < 3; i++) {
            sides += side_of(*cap, triangle->corners[i]);
        }
        inside &= sides != 0 ? sides > 0 : cq_cap_height(*cap, cq_unit(center)) > 0;
    }
    return inside;
}

/* Chords cut off part of what a rim encloses, which would weaken a piston. So each vertex of a
 * border steps out by the mean gap between its chords and their rims. */
static cq_status make_up_for_chords(const cutter *self, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_mesh *mesh = self->mesh;
    cq_edges edges;
    cq_vec *gaps;
    double *lengths;
    CQ_TRY(cq_edges_find(&scratch, mesh, &edges, error));
    CQ_ALLOCATE(&scratch, gaps, mesh->vertex_count, error);
    CQ_ALLOCATE(&scratch, lengths, mesh->vertex_count, error);
    for (const cq_edge *edge = edges.items; edge < edges.items + edges.count; edge++) {
        const bool is_border =
            mesh->marks[edge->halves[0] / 3].tags != mesh->marks[edge->halves[1] / 3].tags;
        const cq_cap *rim = is_border ? rim_under(self, edge) : NULL;
        for (int i = 0; rim && i < 2; i++) {
            const cq_vec middle =
                cq_unit(cq_add(mesh->vertices[edge->ends[0]], mesh->vertices[edge->ends[1]]));
            const cq_vec gap = cq_subtract(cq_cap_rim_near(*rim, middle), middle);
            const double length = cq_edge_length(mesh, edge);
            gaps[edge->ends[i]] = cq_add(
                gaps[edge->ends[i]], cq_scale(length * 2 / 3, gap)); /* the mean of a parabola */
            lengths[edge->ends[i]] += length;
        }
    }
    for (size_t v = 0; v < mesh->vertex_count; v++) {
        if (lengths[v] > 0) {
            const cq_vec target =
                cq_unit(cq_add(mesh->vertices[v], cq_scale(1 / lengths[v], gaps[v])));
            mesh->vertices[v] = spares_triangles(mesh, v, target) ? target : mesh->vertices[v];
        }
    }
    return CQWAVE_OK;
}

cq_status cq_zone_mesh_cut(cq_pool *pool, cq_zones zones, size_t count, cq_mesh *mesh,
                           cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_mesh made = *mesh;
    for (const cq_zone *zone = zones.items; zone < zones.items + zones.count; zone++) {
        for (size_t k = 0; k < zone->count; k++) {
            CQ_TRY(resolve(&scratch, zone, zone->caps[k], count, &made, error));
        }
    }
    cutter self = {.mesh = &made};
    CQ_ALLOCATE(&scratch, self.done, zones.count * CQ_MOST_CAPS, error);
    for (self.zone = zones.items; self.zone < zones.items + zones.count; self.zone++) {
        for (size_t k = 0; k < self.zone->count; k++) {
            self.cap = self.zone->caps[k];
            if (cq_zone_arcs(self.zone, self.cap).count > 0) {
                CQ_TRY(cut(&scratch, &self, error));
                self.done[self.done_count++] = self.cap;
            }
        }
    }
    for (size_t t = 0; t < made.element_count; t++) {
        const cq_triangle triangle = cq_mesh_triangle(&made, t);
        for (size_t i = 0; i < zones.count; i++) {
            made.marks[t].tags =
                holds(&zones.items[i], &triangle) ? zones.items[i].tags : made.marks[t].tags;
        }
    }
    CQ_TRY(make_up_for_chords(&self, error));
    made.keeps_borders = true;
    return cq_mesh_copy(pool, &made, 0, mesh, error);
}
