#include "geometry/mesh_edges.h"

#include <stdlib.h>
#include <string.h>

#include "geometry/indices.h"
#include "geometry/shape.h"

static int compare_ends(const void *first, const void *second) {
    const size_t *a = ((const cq_edge *)first)->ends;
    const size_t *b = ((const cq_edge *)second)->ends;
    const int i = a[0] == b[0];
    return (a[i] > b[i]) - (a[i] < b[i]);
}

/* Sorts the halves by their lower ends, and ranks them by their upper ones. Afterwards `ends` holds
 * where those of each vertex end. */
static void bucket_halves(const cq_mesh *mesh, size_t *ends, cq_ranked *halves) {
    const size_t *last = mesh->elements + 3 * mesh->element_count;
    for (const size_t *corners = mesh->elements; corners < last; corners += 3) {
        for (size_t i = 0; i < 3; i++) {
            ends[cq_min(corners[(i + 1) % 3], corners[(i + 2) % 3]) + 1]++;
        }
    }
    for (size_t v = 0; v < mesh->vertex_count; v++) {
        ends[v + 1] += ends[v];
    }
    for (size_t t = 0; t < mesh->element_count; t++) {
        for (size_t i = 0; i < 3; i++) {
            const size_t a = mesh->elements[3 * t + (i + 1) % 3];
            const size_t b = mesh->elements[3 * t + (i + 2) % 3];
            halves[ends[cq_min(a, b)]++] = (cq_ranked){(double)cq_max(a, b), 3 * t + i};
        }
    }
}

cq_status cq_edges_find(cq_pool *pool, const cq_mesh *mesh, cq_edges *edges, cq_error *error) {
    CQ_SCRATCH(scratch);
    const size_t half_count = 3 * mesh->element_count;
    cq_edge *items;
    size_t *halves;
    cq_ranked *ranked;
    size_t *ends;
    CQ_ALLOCATE(pool, items, half_count, error);
    CQ_ALLOCATE(pool, halves, half_count, error);
    CQ_ALLOCATE(&scratch, ranked, half_count, error);
    CQ_ALLOCATE(&scratch, ends, mesh->vertex_count + 1, error);
    bucket_halves(mesh, ends, ranked);
    size_t count = 0;
    for (size_t v = 0, first = 0; v < mesh->vertex_count; first = ends[v++]) {
        cq_ranked_sort(ranked + first, ends[v] - first);
        for (size_t i = first; i < ends[v]; i++) {
            halves[i] = ranked[i].index;
            if (i > first && ranked[i].rank == ranked[i - 1].rank) {
                items[count - 1].half_count++;
            } else {
                items[count++] = (cq_edge){{v, (size_t)ranked[i].rank}, 1, &halves[i]};
            }
        }
    }
    *edges = (cq_edges){count, items};
    return CQWAVE_OK;
}

bool cq_edges_hold(const cq_edges *edges, size_t first_end, size_t second_end) {
    const cq_edge key = {.ends = {cq_min(first_end, second_end), cq_max(first_end, second_end)}};
    return bsearch(&key, edges->items, edges->count, sizeof key, compare_ends) != NULL;
}

double cq_edge_length(const cq_mesh *mesh, const cq_edge *edge) {
    return cq_distance(mesh->vertices[edge->ends[0]], mesh->vertices[edge->ends[1]]);
}

cq_triangle cq_mesh_triangle(const cq_mesh *mesh, size_t element) {
    const size_t *corners = &mesh->elements[3 * element];
    return (cq_triangle){
        {mesh->vertices[corners[0]], mesh->vertices[corners[1]], mesh->vertices[corners[2]]}};
}

cq_vec cq_mesh_normal(const cq_mesh *mesh, size_t element) {
    const cq_triangle triangle = cq_mesh_triangle(mesh, element);
    return cq_scale(mesh->marks[element].reversed ? -1 : 1, cq_triangle_normal(&triangle));
}

double cq_mesh_resolution(const cq_mesh *mesh) {
    const double sixth_digit = 1e-5;
    const double most = 1e-3; /* of its size, so that a mesh far from the origin keeps its form */
    const cq_box box = cq_box_around(mesh->vertex_count, mesh->vertices);
    return fmin(sixth_digit * cq_box_reach(box), most * cq_box_diagonal(box));
}

cq_status cq_mesh_copy(cq_pool *pool, const cq_mesh *mesh, size_t spare, cq_mesh *copy,
                       cq_error *error) {
    const size_t width = (size_t)mesh->dimension;
    cq_mesh made = *mesh;
    CQ_ALLOCATE(pool, made.vertices, mesh->vertex_count + spare, error);
    CQ_ALLOCATE(pool, made.elements, width * (mesh->element_count + spare), error);
    CQ_ALLOCATE(pool, made.marks, mesh->element_count + spare, error);
    if (mesh->marks) {
        memcpy(made.marks, mesh->marks, mesh->element_count * sizeof *made.marks);
    }
    memcpy(made.vertices, mesh->vertices, mesh->vertex_count * sizeof *made.vertices);
    memcpy(made.elements, mesh->elements, width * mesh->element_count * sizeof *made.elements);
    *copy = made;
    return CQWAVE_OK;
}

cq_status cq_mesh_select(cq_pool *pool, const cq_mesh *mesh, const bool *chosen, cq_mesh *some,
                         size_t *places, cq_error *error) {
    cq_mesh made;
    CQ_TRY(cq_mesh_copy(pool, mesh, 0, &made, error));
    made.element_count = 0;
    for (size_t t = 0; t < mesh->element_count; t++) {
        if (chosen[t]) {
            const size_t kept = made.element_count++;
            memcpy(&made.elements[3 * kept], &mesh->elements[3 * t], 3 * sizeof *made.elements);
            made.marks[kept] = made.marks[t];
            if (places) {
                places[kept] = t;
            }
        }
    }
    *some = made;
    return CQWAVE_OK;
}
