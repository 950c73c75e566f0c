#include "geometry/surfaces/layers.h"

#include <assert.h>
#include <stdint.h>
#include <string.h>

#include "geometry/surfaces/remesh.h"

/* Of the layers' powers. Thinner ones gain nothing, and slow the quadrature. */
static const double STEEPEST = 3.5;

/* No cut is nearer to a sharp edge than this share of the thinnest layer in a triangle that is as
 * high as the edge is long. */
static const double LEAST_DEPTH = 0.29;

/* Chords whose lengths differ by less than this share count as equal. */
static const double TIE = 1.3e-3;

/* In radians: no angle of a quadrangle is wider. */
static const double WIDEST = 2.5;

enum { MOST_CORNERS = 4 * (1 + 2 * CQ_MOST_LAYERS) };

typedef struct layering {
    cq_sharp_edges sharp;
    size_t layers;
    /* The sharp edges at each vertex, linked from `lasts` by vertex through `previous` by end. Both
     * hold twice an edge's index, plus its end, plus 1. */
    size_t *lasts, *previous;
} layering;

static bool is_sharp(const layering *self, size_t vertex, size_t other) {
    for (size_t link = self->lasts[vertex]; link > 0; link = self->previous[link - 1]) {
        if (self->sharp.items[(link - 1) / 2].ends[link % 2] == other) {
            return true;
        }
    }
    return false;
}

static bool is_spoke(const layering *self, const cq_edge *edge) {
    return (self->lasts[edge->ends[0]] > 0 || self->lasts[edge->ends[1]] > 0) &&
           !is_sharp(self, edge->ends[0], edge->ends[1]);
}

static bool faces_sharp_corner(const layering *self, const cq_mesh *mesh, const cq_edge *edge) {
    bool faces = false;
    for (size_t i = 0; i < edge->half_count; i++) {
        const size_t apex = mesh->elements[edge->halves[i]];
        faces |= is_sharp(self, apex, edge->ends[0]) && is_sharp(self, apex, edge->ends[1]);
    }
    return faces && is_spoke(self, edge);
}

/* Where two sharp edges bound one triangle, their layers need a spoke to meet on. */
static cq_status mitre_corners(const layering *self, cq_mesh *mesh, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_edges edges;
    bool *changed;
    CQ_TRY(cq_edges_find(&scratch, mesh, &edges, error));
    CQ_ALLOCATE(&scratch, changed, mesh->element_count, error);
    for (const cq_edge *edge = edges.items; edge < edges.items + edges.count; edge++) {
        if (cq_remesh_is_free(edge, changed) && faces_sharp_corner(self, mesh, edge)) {
            cq_remesh_halve(mesh, edge, changed);
        }
    }
    return CQWAVE_OK;
}

static double angle_at(const cq_mesh *mesh, size_t vertex, size_t first, size_t second) {
    const cq_vec one = cq_subtract(mesh->vertices[first], mesh->vertices[vertex]);
    const cq_vec other = cq_subtract(mesh->vertices[second], mesh->vertices[vertex]);
    return atan2(cq_norm(cq_cross(one, other)), cq_dot(one, other));
}

/* Whether it is the diagonal of a flat, convex quadrangle that has one side on a sharp edge, and
 * its other corners off all. Layers run through that as a whole, with half as many triangles. */
static bool is_diagonal(const layering *self, const cq_mesh *mesh, const cq_edge *edge) {
    if (!cq_remesh_is_flat(mesh, edge)) {
        return false;
    }
    const size_t apexes[2] = {mesh->elements[edge->halves[0]], mesh->elements[edge->halves[1]]};
    const bool end = self->lasts[edge->ends[1]] > 0;
    const bool apex = self->lasts[apexes[1]] > 0;
    bool fits = is_sharp(self, edge->ends[end], apexes[apex]) &&
                self->lasts[edge->ends[!end]] == 0 && self->lasts[apexes[!apex]] == 0;
    for (int i = 0; i < 2 && fits; i++) {
        fits = angle_at(mesh, edge->ends[i], edge->ends[1 - i], apexes[0]) +
                   angle_at(mesh, edge->ends[i], edge->ends[1 - i], apexes[1]) <
               WIDEST;
    }
    return fits;
}

/* A place on an edge. Its rank is 0 on a sharp edge, and rises by 1 with each layer. */
typedef struct cut {
    size_t rank;
    double part; /* of the way from the lower end */
} cut;

/* Lists the cuts of a spoke near one of its ends, from there on, and returns their count. Their
 * distances go as a power of their ranks, which gives the layers similar errors. */
static size_t cuts_near(const layering *self, const cq_mesh *mesh, const cq_edge *spoke, int end,
                        cut *cuts) {
    const cq_vec far = mesh->vertices[spoke->ends[1 - end]];
    double singularity = 0;
    double depth = INFINITY; /* of the far end, in lengths of a sharp edge */
    for (size_t link = self->lasts[spoke->ends[end]]; link > 0; link = self->previous[link - 1]) {
        const cq_sharp_edge *edge = &self->sharp.items[(link - 1) / 2];
        const cq_vec from = mesh->vertices[edge->ends[0]];
        const cq_vec to = mesh->vertices[edge->ends[1]];
        singularity = fmax(singularity, edge->singularity);
        depth = fmin(depth,
                     cq_distance(far, cq_segment_nearest(from, to, far)) / cq_distance(from, to));
    }
    const double power = fmin(2 / (1 - singularity), STEEPEST);
    const double reach = self->lasts[spoke->ends[1 - end]] > 0 ? 0.5 : 1;
    size_t count = 0;
    for (size_t rank = 1; rank <= self->layers && singularity > 0; rank++) {
        const double part = reach * pow((double)rank / (double)(self->layers + 1), power);
        if (pow((double)rank, power) * reach * depth > LEAST_DEPTH) {
            cuts[count++] = (cut){rank, end ? 1 - part : part};
        }
    }
    return count;
}

/* What becomes of a half-edge. */
typedef struct side {
    size_t first, count; /* its new vertices, from the lower end on */
    size_t across;       /* of a diagonal, which is left out: the other half, plus 1; otherwise 0 */
} side;

typedef struct cutting {
    const cq_mesh *whole;
    cq_mesh *made;
    side *sides;
    size_t *ranks; /* by vertex */
} cutting;

static void cut_spoke(const layering *self, const cq_edge *spoke, cutting *state) {
    cq_mesh *made = state->made;
    const cq_vec from = made->vertices[spoke->ends[0]];
    const cq_vec along = cq_subtract(made->vertices[spoke->ends[1]], from);
    const size_t first = made->vertex_count;
    for (int end = 0; end < 2; end++) {
        cut cuts[CQ_MOST_LAYERS];
        const size_t count = cuts_near(self, made, spoke, end, cuts);
        for (size_t i = 0; i < count; i++) {
            const cut next = cuts[end ? count - 1 - i : i];
            state->ranks[made->vertex_count] = next.rank;
            made->vertices[made->vertex_count++] = cq_add(from, cq_scale(next.part, along));
        }
    }
    for (size_t i = 0; i < spoke->half_count; i++) {
        state->sides[spoke->halves[i]] = (side){first, .count = made->vertex_count - first};
    }
}

static cq_status cut_edges(const layering *self, cq_edges edges, cutting *state, cq_error *error) {
    CQ_SCRATCH(scratch);
    bool *paired;
    CQ_ALLOCATE(&scratch, paired, state->whole->element_count, error);
    for (size_t v = 0; v < state->whole->vertex_count; v++) {
        state->ranks[v] = self->lasts[v] > 0 ? 0 : self->layers + 1;
    }
    for (const cq_edge *edge = edges.items; edge < edges.items + edges.count; edge++) {
        if (!is_spoke(self, edge)) {
            continue;
        }
        if (!cq_remesh_is_free(edge, paired) || !is_diagonal(self, state->whole, edge)) {
            cut_spoke(self, edge, state);
            continue;
        }
        for (int i = 0; i < 2; i++) {
            paired[edge->halves[i] / 3] = true;
            state->sides[edge->halves[i]].across = edge->halves[1 - i] + 1;
        }
    }
    return CQWAVE_OK;
}

typedef struct corner {
    size_t vertex;
    unsigned sides; /* a bit for each side that it lies on */
} corner;

/* A triangle or a quadrangle, with the new vertices on its sides. */
typedef struct polygon {
    size_t count;
    unsigned side_count;
    corner corners[MOST_CORNERS];
} polygon;

/* Goes on from the vertex `from` to `to`, along that side of a triangle. */
static void add_side(const cutting *state, size_t triangle, size_t from, size_t to, polygon *made) {
    size_t half = 3 * triangle;
    while (state->whole->elements[half] == from || state->whole->elements[half] == to) {
        half++;
    }
    const side own = state->sides[half];
    const unsigned bit = 1U << made->side_count++;
    made->corners[made->count++] = (corner){from, bit | bit >> 1};
    for (size_t i = 0; i < own.count; i++) {
        made->corners[made->count++] =
            (corner){own.first + (from < to ? i : own.count - 1 - i), bit};
    }
}

/* Wound as the triangle is. Of the two in a quadrangle, the second has no corners. */
static polygon polygon_of(const cutting *state, size_t triangle) {
    const size_t *vertices = &state->whole->elements[3 * triangle];
    polygon made = {0};
    for (size_t a = 0; a < 3; a++) {
        const size_t to = vertices[(a + 1) % 3];
        const size_t across = state->sides[3 * triangle + (a + 2) % 3].across;
        if (across == 0) {
            add_side(state, triangle, vertices[a], to, &made);
        } else if (across > 3 * triangle) {
            const size_t apex = state->whole->elements[across - 1];
            add_side(state, (across - 1) / 3, vertices[a], apex, &made);
            add_side(state, (across - 1) / 3, apex, to, &made);
        } else {
            return (polygon){0};
        }
    }
    made.corners[0].sides |= 1U << (made.side_count - 1);
    return made;
}

/* The corner to cut off next: by the chord that crosses the fewest layers, and then the shortest.
 */
static size_t best_ear(const cutting *state, const polygon *rest) {
    size_t best = 0;
    size_t fewest = SIZE_MAX;
    double shortest = INFINITY;
    for (size_t i = 0; i < rest->count; i++) {
        const corner from = rest->corners[(i + rest->count - 1) % rest->count];
        const corner to = rest->corners[(i + 1) % rest->count];
        const size_t ranks[2] = {state->ranks[from.vertex], state->ranks[to.vertex]};
        const size_t crossed = cq_max(ranks[0], ranks[1]) - cq_min(ranks[0], ranks[1]);
        const double length =
            cq_distance(state->made->vertices[from.vertex], state->made->vertices[to.vertex]);
        if (!(from.sides & to.sides) &&
            (crossed < fewest || (crossed == fewest && length < shortest))) {
            best = i;
            fewest = crossed;
            shortest = (1 - TIE) * length;
        }
    }
    return best;
}

static void fill(const cutting *state, size_t triangle) {
    cq_mesh *made = state->made;
    for (polygon rest = polygon_of(state, triangle); rest.count >= 3; rest.count--) {
        const size_t ear = rest.count > 3 ? best_ear(state, &rest) : 1;
        for (size_t a = 0; a < 3; a++) {
            made->elements[3 * made->element_count + a] =
                rest.corners[(ear + rest.count - 1 + a) % rest.count].vertex;
        }
        made->marks[made->element_count++] = state->whole->marks[triangle];
        memmove(&rest.corners[ear], &rest.corners[ear + 1],
                (rest.count - 1 - ear) * sizeof *rest.corners);
    }
}

static cq_status cut_mesh(cq_pool *pool, const layering *self, const cq_mesh *whole, cq_mesh *made,
                          cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_edges edges;
    CQ_TRY(cq_edges_find(&scratch, whole, &edges, error));
    size_t spare = 0; /* a cut adds a triangle to each at its spoke */
    for (const cq_edge *edge = edges.items; edge < edges.items + edges.count; edge++) {
        spare += is_spoke(self, edge) ? 2 * self->layers * edge->half_count : 0;
    }
    cutting state = {whole, .made = made};
    CQ_ALLOCATE(&scratch, state.sides, 3 * whole->element_count, error);
    CQ_ALLOCATE(&scratch, state.ranks, whole->vertex_count + spare, error);
    CQ_TRY(cq_mesh_copy(pool, whole, spare, made, error));
    CQ_TRY(cut_edges(self, edges, &state, error));
    made->element_count = 0;
    for (size_t t = 0; t < whole->element_count; t++) {
        fill(&state, t);
    }
    return CQWAVE_OK;
}

cq_status cq_layers_cut(cq_pool *pool, const cq_mesh *mesh, cq_sharp_edges sharp, size_t layers,
                        cq_mesh *layered, cq_error *error) {
    assert(layers <= CQ_MOST_LAYERS);
    CQ_SCRATCH(scratch);
    layering self = {sharp, .layers = layers};
    cq_mesh mitred;
    CQ_TRY(cq_mesh_copy(&scratch, mesh, mesh->element_count, &mitred, error));
    CQ_ALLOCATE(&scratch, self.lasts, mesh->vertex_count + mesh->element_count, error);
    CQ_ALLOCATE(&scratch, self.previous, 2 * sharp.count, error);
    for (size_t end = 0; end < 2 * sharp.count; end++) {
        size_t *last = &self.lasts[sharp.items[end / 2].ends[end % 2]];
        self.previous[end] = *last;
        *last = end + 1;
    }
    CQ_TRY(mitre_corners(&self, &mitred, error));
    return cut_mesh(pool, &self, &mitred, layered, error);
}
