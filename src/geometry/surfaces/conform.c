#include "geometry/surfaces/conform.h"

#include <string.h>

#include "geometry/indices.h"
#include "geometry/surfaces/triangle_tree.h"

/* Mending moves a vertex by at most this part of its edges, so that fine details survive. */
static const double MOST_MOVE = 0.05;

/* A round halves the vertices that hang on one edge of each triangle, so no real mesh needs more.
 */
enum { MOST_ROUNDS = 100 };

cq_status cq_mesh_leeways(cq_pool *pool, const cq_mesh *mesh, double slack, double **leeways,
                          cq_error *error) {
    double *made;
    CQ_ALLOCATE(pool, made, mesh->vertex_count, error);
    for (size_t i = 0; i < 3 * mesh->element_count; i++) {
        made[mesh->elements[i]] = slack;
    }
    for (size_t i = 0; i < 3 * mesh->element_count; i++) {
        const size_t from = mesh->elements[i];
        const size_t to = mesh->elements[i - i % 3 + (i + 1) % 3];
        const double most = MOST_MOVE * cq_distance(mesh->vertices[from], mesh->vertices[to]);
        made[from] = fmin(made[from], most);
        made[to] = fmin(made[to], most);
    }
    *leeways = made;
    return CQWAVE_OK;
}

/* The best vertex so far at which to split a triangle. */
typedef struct split {
    double clearance; /* from the nearer end of the edge; 0 if there is none */
    size_t vertex;
    int start; /* the corner at which that edge starts */
} split;

typedef struct vertex_search {
    cq_triangle_search search;
    const cq_mesh *mesh;
    size_t vertex;
    double *leeways;
    size_t *welded;
    split *splits;
} vertex_search;

/* Visits the triangles beside each vertex that is in use. */
static cq_status search_vertices(vertex_search *near, double slack, cq_error *error) {
    const cq_mesh *mesh = near->mesh;
    CQ_SCRATCH(scratch);
    cq_triangle_tree tree;
    CQ_TRY(cq_triangle_tree_create(&scratch, mesh, &tree, error));
    CQ_TRY(cq_mesh_leeways(&scratch, mesh, slack, &near->leeways, error));
    near->search.limit = slack;
    for (near->vertex = 0; near->vertex < mesh->vertex_count; near->vertex++) {
        const cq_vec point = mesh->vertices[near->vertex];
        near->search.near = (cq_box){point, point};
        if (near->leeways[near->vertex] > 0) {
            cq_triangle_tree_search(&tree, &near->search);
        }
    }
    near->leeways = NULL;
    return CQWAVE_OK;
}

static void weld_to_corners(cq_triangle_search *search, size_t index, const cq_triangle *triangle) {
    const vertex_search *near = (vertex_search *)search;
    for (size_t i = 0; i < 3; i++) {
        const size_t corner = near->mesh->elements[3 * index + i];
        if (cq_distance(triangle->corners[i], search->near.low) <=
            fmin(near->leeways[corner], near->leeways[near->vertex])) {
            cq_sets_join(near->welded, corner, near->vertex);
        }
    }
}

static cq_status weld(cq_mesh *mesh, double slack, cq_error *error) {
    CQ_SCRATCH(scratch);
    vertex_search near = {.search.visit = weld_to_corners, .mesh = mesh};
    CQ_TRY(cq_sets_create(&scratch, mesh->vertex_count, &near.welded, error));
    CQ_TRY(search_vertices(&near, slack, error));
    for (size_t i = 0; i < 3 * mesh->element_count; i++) {
        mesh->elements[i] = cq_sets_find(near.welded, mesh->elements[i]);
    }
    return CQWAVE_OK;
}

/* Whether a vertex hangs depends on the edge alone, so all the triangles along it agree. */
static void hang_on_edges(cq_triangle_search *search, size_t index, const cq_triangle *triangle) {
    const double lead = 1.001; /* so that rounding does not choose among equals */
    const vertex_search *near = (vertex_search *)search;
    const size_t *corners = &near->mesh->elements[3 * index];
    const cq_vec point = search->near.low;
    for (int i = 0; i < 3; i++) {
        const bool ascends = corners[i] < corners[(i + 1) % 3];
        const cq_vec from = triangle->corners[ascends ? i : (i + 1) % 3];
        const cq_vec to = triangle->corners[ascends ? (i + 1) % 3 : i];
        const double clearance = fmin(cq_distance(point, from), cq_distance(point, to));
        if (clearance > lead * near->splits[index].clearance &&
            cq_distance(point, cq_segment_nearest(from, to, point)) <=
                fmin(search->limit, MOST_MOVE * clearance)) {
            near->splits[index] = (split){clearance, near->vertex, i};
        }
    }
}

typedef struct mender {
    cq_mesh mesh;
    size_t *origins;
} mender;

/* Appends a triangle of `before`, unless it has collapsed, with one corner moved to a vertex. */
static void append(mender *after, const mender *before, size_t index, int corner, size_t vertex) {
    const size_t place = after->mesh.element_count;
    size_t *corners = &after->mesh.elements[3 * place];
    memcpy(corners, &before->mesh.elements[3 * index], 3 * sizeof *corners);
    corners[corner] = vertex;
    after->mesh.marks[place] = before->mesh.marks[index];
    after->origins[place] = before->origins[index];
    after->mesh.element_count +=
        corners[0] != corners[1] && corners[1] != corners[2] && corners[2] != corners[0];
}

static cq_status split_round(cq_pool *pool, mender *work, double slack, size_t *split_count,
                             cq_error *error) {
    const mender before = *work;
    const size_t count = before.mesh.element_count;
    CQ_SCRATCH(scratch);
    vertex_search near = {.search.visit = hang_on_edges, .mesh = &before.mesh};
    CQ_ALLOCATE(&scratch, near.splits, count, error);
    CQ_TRY(search_vertices(&near, slack, error));
    *split_count = 0;
    for (size_t t = 0; t < count; t++) {
        *split_count += near.splits[t].clearance > 0;
    }
    CQ_ALLOCATE(pool, work->mesh.elements, 3 * (count + *split_count), error);
    CQ_ALLOCATE(pool, work->mesh.marks, count + *split_count, error);
    CQ_ALLOCATE(pool, work->origins, count + *split_count, error);
    work->mesh.element_count = 0;
    for (size_t t = 0; t < count; t++) {
        const split *at = &near.splits[t];
        if (at->clearance > 0) {
            append(work, &before, t, at->start, at->vertex);
            append(work, &before, t, (at->start + 1) % 3, at->vertex);
        } else {
            append(work, &before, t, 0, before.mesh.elements[3 * t]);
        }
    }
    return CQWAVE_OK;
}

cq_status cq_mesh_conform(cq_pool *pool, const cq_mesh *mesh, double slack, cq_mesh *conforming,
                          const size_t **origins, cq_error *error) {
    /* A vertex hangs on few edges, unless the triangles are heaped on each other. */
    const size_t most = 16 * mesh->element_count;
    mender work;
    CQ_TRY(cq_mesh_copy(pool, mesh, 0, &work.mesh, error));
    CQ_TRY(cq_sets_create(pool, mesh->element_count, &work.origins, error));
    CQ_TRY(weld(&work.mesh, slack, error));
    size_t split_count = 1;
    for (int round = 0; round < MOST_ROUNDS && split_count > 0 && work.mesh.element_count > 0 &&
                        work.mesh.element_count < most;
         round++) {
        CQ_TRY(split_round(pool, &work, slack, &split_count, error));
    }
    *conforming = work.mesh;
    *origins = work.origins;
    return CQWAVE_OK;
}
