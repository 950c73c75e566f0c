#include "geometry/mesh_edges.h"

#include <stdlib.h>
#include <string.h>

static int compare_ends(const void *first, const void *second) {
    const size_t *a = ((const cq_edge *)first)->ends;
    const size_t *b = ((const cq_edge *)second)->ends;
    const int i = a[0] == b[0];
    return (a[i] > b[i]) - (a[i] < b[i]);
}

static int compare_sides(const void *first, const void *second) {
    const size_t *a = ((const cq_edge *)first)->sides;
    const size_t *b = ((const cq_edge *)second)->sides;
    const int order = compare_ends(first, second);
    return order != 0 ? order : (a > b) - (a < b);
}

cq_status cq_edges_find(cq_pool *pool, const cq_mesh *mesh, cq_edges *edges, cq_error *error) {
    const size_t side_count = 3 * mesh->element_count;
    cq_edge *items;
    size_t *sides;
    CQ_ALLOCATE(pool, items, side_count, error);
    CQ_ALLOCATE(pool, sides, side_count, error);
    for (size_t side = 0; side < side_count; side++) {
        const size_t *corners = &mesh->elements[side - side % 3];
        const size_t a = corners[(side + 1) % 3];
        const size_t b = corners[(side + 2) % 3];
        items[side] = (cq_edge){{cq_min(a, b), cq_max(a, b)}, 1, &sides[side]};
    }
    qsort(items, side_count, sizeof *items, compare_sides);
    size_t count = 0;
    for (size_t i = 0; i < side_count; i++) {
        sides[i] = (size_t)(items[i].sides - sides);
        if (count > 0 && compare_ends(&items[count - 1], &items[i]) == 0) {
            items[count - 1].side_count++;
        } else {
            items[count] = items[i];
            items[count++].sides = &sides[i];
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

cq_box cq_mesh_box(const cq_mesh *mesh) {
    cq_box box = cq_box_empty();
    for (size_t v = 0; v < mesh->vertex_count; v++) {
        box = cq_box_include(box, mesh->vertices[v]);
    }
    return box;
}

double cq_mesh_resolution(const cq_mesh *mesh) {
    const cq_box box = cq_mesh_box(mesh);
    const double extent = fmax(cq_norm(box.low), cq_norm(box.high));
    return fmin(1e-5 * extent, 1e-3 * cq_box_diagonal(box));
}

cq_status cq_mesh_copy(cq_pool *pool, const cq_mesh *mesh, size_t spare, cq_mesh *copy,
                       cq_error *error) {
    const size_t width = (size_t)mesh->dimension;
    cq_mesh made = *mesh;
    CQ_ALLOCATE(pool, made.vertices, mesh->vertex_count + spare, error);
    CQ_ALLOCATE(pool, made.elements, width * (mesh->element_count + spare), error);
    memcpy(made.vertices, mesh->vertices, mesh->vertex_count * sizeof *made.vertices);
    memcpy(made.elements, mesh->elements, width * mesh->element_count * sizeof *made.elements);
    *copy = made;
    return CQWAVE_OK;
}

size_t cq_sets_find(size_t *parents, size_t member) {
    while (parents[member] != member) {
        parents[member] = parents[parents[member]];
        member = parents[member];
    }
    return member;
}

void cq_sets_join(size_t *parents, size_t first, size_t second) {
    const size_t a = cq_sets_find(parents, first);
    const size_t b = cq_sets_find(parents, second);
    parents[cq_max(a, b)] = cq_min(a, b);
}
