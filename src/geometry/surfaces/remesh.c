#include "geometry/surfaces/remesh.h"

#include <string.h>

#include "geometry/indices.h"

enum { MOST_FLIP_ROUNDS = 30 };

/* In radians: flat but for rounding. */
static const double FLAT_BEND = 3e-4;

/* In radians: what the angles opposite an edge must exceed pi by, so that a square's diagonal
 * stays. */
static const double FLIP_MARGIN = 1e-3;

/* Creases count as this much longer, so that flips can clear the long diagonals between them. */
static const double CREASE_LEAD = 1.2;

/* Lengths are graded in thousandths below the longest, so that rounding does not order equal ones.
 * A round halves only the first grades, so that long edges go before short ones. */
enum { GRADES_PER_E_FOLD = 1000, GRADES_PER_ROUND = 150 };

static double angle_between(cq_vec a, cq_vec b) {
    return atan2(cq_norm(cq_cross(a, b)), cq_dot(a, b));
}

/* The sum of the angles opposite an edge. It is 0 at a crease: unless just two triangles meet there
 * within `bend`, and with no border to keep between them. */
static double facing_angles(const cq_mesh *mesh, const cq_edge *edge, double bend) {
    if (edge->half_count != 2 ||
        (mesh->keeps_borders && !cq_tags_equal(mesh->marks[edge->halves[0] / 3].tags,
                                               mesh->marks[edge->halves[1] / 3].tags))) {
        return 0;
    }
    double facing = 0;
    cq_vec normals[2];
    for (int i = 0; i < 2; i++) {
        const cq_vec apex = mesh->vertices[mesh->elements[edge->halves[i]]];
        const cq_vec first = cq_subtract(mesh->vertices[edge->ends[i]], apex);
        const cq_vec second = cq_subtract(mesh->vertices[edge->ends[1 - i]], apex);
        facing += angle_between(first, second);
        normals[i] = cq_cross(first, second);
    }
    return angle_between(normals[0], normals[1]) < bend ? facing : 0;
}

bool cq_remesh_is_flat(const cq_mesh *mesh, const cq_edge *edge) {
    return facing_angles(mesh, edge, FLAT_BEND) > 0;
}

bool cq_remesh_is_free(const cq_edge *edge, const bool *changed) {
    for (size_t i = 0; i < edge->half_count; i++) {
        if (changed[edge->halves[i] / 3]) {
            return false;
        }
    }
    return true;
}

/* The vertex that a half-edge leaves, going anticlockwise about the oriented normal. */
static size_t start_of(const cq_mesh *mesh, size_t half) {
    return mesh->elements[half - half % 3 + (half + 1 + mesh->marks[half / 3].reversed) % 3];
}

static void set_triangle(cq_mesh *mesh, size_t triangle, size_t a, size_t b, size_t c,
                         bool reversed) {
    memcpy(&mesh->elements[3 * triangle], (size_t[]){a, b, c}, 3 * sizeof(size_t));
    mesh->marks[triangle].reversed = reversed;
}

void cq_remesh_split(cq_mesh *mesh, const cq_edge *edge, cq_vec point, bool *changed) {
    const size_t middle = mesh->vertex_count++;
    mesh->vertices[middle] = point;
    for (size_t i = 0; i < edge->half_count; i++) {
        const size_t apex = mesh->elements[edge->halves[i]];
        const size_t triangle = edge->halves[i] / 3;
        const bool ascends = start_of(mesh, edge->halves[i]) == edge->ends[0];
        mesh->marks[mesh->element_count] = mesh->marks[triangle];
        set_triangle(mesh, triangle, edge->ends[0], apex, middle, ascends);
        set_triangle(mesh, mesh->element_count++, edge->ends[1], apex, middle, !ascends);
        changed[triangle] = true;
    }
}

void cq_remesh_halve(cq_mesh *mesh, const cq_edge *edge, bool *changed) {
    const cq_vec sum = cq_add(mesh->vertices[edge->ends[0]], mesh->vertices[edge->ends[1]]);
    cq_remesh_split(mesh, edge, cq_scale(0.5, sum), changed);
}

/* The longest have the least grade. */
static void grade_edges(const cq_mesh *mesh, cq_edges edges, double crease_lead,
                        cq_ranked *graded) {
    double longest = 0;
    for (size_t e = 0; e < edges.count; e++) {
        const cq_edge *edge = &edges.items[e];
        const double lead = crease_lead == 1 || cq_remesh_is_flat(mesh, edge) ? 1 : crease_lead;
        graded[e] = (cq_ranked){lead * cq_edge_length(mesh, edge), e};
        longest = fmax(longest, graded[e].rank);
    }
    for (size_t e = 0; e < edges.count; e++) {
        graded[e].rank = round(GRADES_PER_E_FOLD * log(longest / graded[e].rank));
    }
}

static cq_status split_round(cq_mesh *mesh, size_t count, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_edges edges;
    cq_ranked *graded;
    bool *changed;
    CQ_TRY(cq_edges_find(&scratch, mesh, &edges, error));
    CQ_ALLOCATE(&scratch, graded, edges.count, error);
    CQ_ALLOCATE(&scratch, changed, mesh->element_count, error);
    grade_edges(mesh, edges, CREASE_LEAD, graded);
    size_t long_count = 0;
    for (size_t e = 0; e < edges.count; e++) {
        graded[long_count] = graded[e];
        long_count += graded[e].rank < GRADES_PER_ROUND;
    }
    cq_ranked_sort(graded, long_count);
    for (size_t e = 0; e < long_count && mesh->element_count < count; e++) {
        if (cq_remesh_is_free(&edges.items[graded[e].index], changed)) {
            cq_remesh_halve(mesh, &edges.items[graded[e].index], changed);
        }
    }
    return CQWAVE_OK;
}

/* A quick test that rules out most flips. */
static bool faces_obtuse_angle(const cq_mesh *mesh, const cq_edge *edge) {
    bool obtuse = false;
    for (size_t i = 0; i < edge->half_count; i++) {
        const cq_vec apex = mesh->vertices[mesh->elements[edge->halves[i]]];
        obtuse |= cq_dot(cq_subtract(mesh->vertices[edge->ends[0]], apex),
                         cq_subtract(mesh->vertices[edge->ends[1]], apex)) <= 0;
    }
    return obtuse;
}

static cq_status flip_round(cq_mesh *mesh, double bend, bool *flipped, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_edges edges;
    bool *changed;
    bool *joined; /* by vertex: it is the lower end of a new edge */
    CQ_TRY(cq_edges_find(&scratch, mesh, &edges, error));
    CQ_ALLOCATE(&scratch, changed, mesh->element_count, error);
    CQ_ALLOCATE(&scratch, joined, mesh->vertex_count, error);
    *flipped = false;
    for (const cq_edge *edge = edges.items; edge < edges.items + edges.count; edge++) {
        if (!cq_remesh_is_free(edge, changed) || !faces_obtuse_angle(mesh, edge) ||
            facing_angles(mesh, edge, bend) < M_PI + FLIP_MARGIN) {
            continue;
        }
        const size_t low = cq_min(mesh->elements[edge->halves[0]], mesh->elements[edge->halves[1]]);
        const size_t high =
            cq_max(mesh->elements[edge->halves[0]], mesh->elements[edge->halves[1]]);
        if (!joined[low] && !cq_edges_hold(&edges, low, high)) {
            joined[low] = true;
            /* With apexes p and q, the oriented triangle (a, b, p) gives (a, q, p) and (b, p, q).
             */
            const size_t start = start_of(mesh, edge->halves[0]);
            const bool low_first = mesh->elements[edge->halves[0]] == low;
            for (int i = 0; i < 2; i++) {
                set_triangle(mesh, edge->halves[i] / 3, edge->ends[i], low, high,
                             (edge->ends[i] == start) == low_first);
                changed[edge->halves[i] / 3] = true;
            }
            *flipped = true;
        }
    }
    return CQWAVE_OK;
}

cq_status cq_remesh_flip(cq_mesh *mesh, double bend, cq_error *error) {
    bool flipped = true;
    for (int round = 0; round < MOST_FLIP_ROUNDS && flipped; round++) {
        CQ_TRY(flip_round(mesh, bend, &flipped, error));
    }
    return CQWAVE_OK;
}

cq_status cq_remesh_refine(cq_mesh *mesh, size_t count, cq_error *error) {
    while (mesh->element_count < count) {
        CQ_TRY(split_round(mesh, count, error));
        CQ_TRY(cq_remesh_flip(mesh, FLAT_BEND, error));
    }
    return CQWAVE_OK;
}

/* Most triangles are so far from the foci that a corner's distance settles it. */
static bool is_too_large(const cq_grading *grading, const cq_triangle *triangle) {
    const double diameter = cq_triangle_diameter(triangle);
    bool near = false;
    for (size_t i = 0; i < grading->foci.count; i++) {
        const double least = cq_distance(triangle->corners[0], grading->foci.points[i]) - diameter;
        near |= grading->slope * least < 2 * diameter;
    }
    return near && diameter > cq_graded_diameter(grading, triangle);
}

static void list_once(cq_ranked edge, bool *listed, cq_ranked *list, size_t *count) {
    if (!listed[edge.index]) {
        listed[edge.index] = true;
        list[(*count)++] = edge;
    }
}

/* A triangle is only ever cut across its longest edge, which keeps its angles from closing up. So
 * an edge that is due makes the longest edges of its triangles due as well (Rivara's closure).
 * Lists them, longest first. */
static cq_status find_due(const cq_mesh *mesh, const cq_grading *grading, cq_edges edges,
                          const cq_ranked *graded, cq_ranked *due, size_t *count, cq_error *error) {
    CQ_SCRATCH(scratch);
    size_t *longest; /* by triangle: that edge's index plus one */
    bool *listed;
    CQ_ALLOCATE(&scratch, longest, mesh->element_count, error);
    CQ_ALLOCATE(&scratch, listed, edges.count, error);
    for (size_t e = 0; e < edges.count; e++) {
        for (size_t i = 0; i < edges.items[e].half_count; i++) {
            size_t *own = &longest[edges.items[e].halves[i] / 3];
            *own = *own == 0 || graded[e].rank < graded[*own - 1].rank ? e + 1 : *own;
        }
    }
    *count = 0;
    for (size_t t = 0; t < mesh->element_count; t++) {
        const cq_triangle triangle = cq_mesh_triangle(mesh, t);
        if (is_too_large(grading, &triangle)) {
            list_once(graded[longest[t] - 1], listed, due, count);
        }
    }
    for (size_t next = 0; next < *count; next++) {
        const cq_edge *edge = &edges.items[due[next].index];
        for (size_t i = 0; i < edge->half_count; i++) {
            list_once(graded[longest[edge->halves[i] / 3] - 1], listed, due, count);
        }
    }
    cq_ranked_sort(due, *count);
    return CQWAVE_OK;
}

/* At most doubles the triangles, and adds no more vertices than triangles. */
static cq_status grade_round(cq_mesh *mesh, const cq_grading *grading, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_edges edges;
    cq_ranked *graded;
    cq_ranked *due;
    size_t due_count;
    bool *changed;
    CQ_TRY(cq_edges_find(&scratch, mesh, &edges, error));
    CQ_ALLOCATE(&scratch, graded, edges.count, error);
    CQ_ALLOCATE(&scratch, due, edges.count, error);
    CQ_ALLOCATE(&scratch, changed, mesh->element_count, error);
    grade_edges(mesh, edges, 1, graded);
    CQ_TRY(find_due(mesh, grading, edges, graded, due, &due_count, error));
    for (size_t e = 0; e < due_count; e++) {
        const cq_edge *edge = &edges.items[due[e].index];
        if (cq_remesh_is_free(edge, changed)) {
            cq_remesh_halve(mesh, edge, changed);
        }
        for (size_t i = 0; i < edge->half_count; i++) {
            changed[edge->halves[i] / 3] = true; /* its shorter edges wait too */
        }
    }
    return CQWAVE_OK;
}

static bool follows(const cq_mesh *mesh, const cq_grading *grading) {
    for (size_t t = 0; t < mesh->element_count; t++) {
        const cq_triangle triangle = cq_mesh_triangle(mesh, t);
        if (is_too_large(grading, &triangle)) {
            return false;
        }
    }
    return true;
}

cq_status cq_remesh_grade(cq_pool *pool, cq_mesh *mesh, const cq_grading *grading,
                          const cq_projection *projection, cq_error *error) {
    size_t room = 0; /* for triangles */
    while (!follows(mesh, grading)) {
        const cq_mesh before = *mesh;
        if (room < 2 * before.element_count) {
            room = 4 * before.element_count;
            CQ_TRY(cq_mesh_copy(pool, &before, room - before.element_count, mesh, error));
        }
        CQ_TRY(grade_round(mesh, grading, error));
        for (size_t v = before.vertex_count; projection && v < mesh->vertex_count; v++) {
            mesh->vertices[v] = projection->apply(projection->surface, mesh->vertices[v]);
        }
        CQ_TRY(cq_remesh_flip(mesh, FLAT_BEND, error));
    }
    return CQWAVE_OK;
}
