#include "geometry/sectors.h"

#include "geometry/indices.h"
#include "geometry/mesh_edges.h"

/* A leaf is an element's angle round a hinge, with the face that looks towards greater angles. */
static void sweep(size_t first_vertex, size_t second_vertex, size_t count, cq_ranked *leaves,
                  cq_sector *sectors) {
    cq_ranked_sort(leaves, count);
    size_t widest = count - 1;
    double greatest = 2 * M_PI + leaves[0].rank - leaves[count - 1].rank;
    for (size_t i = 0; i < count; i++) {
        const cq_ranked *next = &leaves[(i + 1) % count];
        const double angle = next->rank - leaves[i].rank + (i + 1 == count ? 2 * M_PI : 0);
        sectors[i] = (cq_sector){
            {first_vertex, second_vertex}, {leaves[i].index, next->index ^ 1}, angle, false};
        if (next->rank - leaves[i].rank > greatest) {
            greatest = next->rank - leaves[i].rank;
            widest = i;
        }
    }
    sectors[widest].widest = true;
}

static void list_triangles(const cq_mesh *mesh, const cq_edge *edge, cq_ranked *leaves) {
    const cq_vec origin = mesh->vertices[edge->ends[0]];
    const cq_vec axis = cq_unit(cq_subtract(mesh->vertices[edge->ends[1]], origin));
    cq_vec first = {0};
    for (size_t i = 0; i < edge->half_count; i++) {
        const size_t half = edge->halves[i];
        const cq_vec onwards =
            cq_cross(axis, cq_subtract(mesh->vertices[mesh->elements[half]], origin));
        const bool back = mesh->elements[half - half % 3 + (half + 1) % 3] != edge->ends[0];
        first = i == 0 ? onwards : first;
        leaves[i] =
            (cq_ranked){atan2(cq_dot(cq_cross(first, onwards), axis), cq_dot(first, onwards)),
                        half / 3 * 2 + back};
    }
}

cq_status cq_sectors_of_mesh(cq_pool *pool, const cq_mesh *mesh, const cq_sector **sectors,
                             cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_edges edges;
    cq_ranked *leaves;
    cq_sector *next;
    CQ_TRY(cq_edges_find(&scratch, mesh, &edges, error));
    CQ_ALLOCATE(&scratch, leaves, 3 * mesh->element_count, error);
    CQ_ALLOCATE(pool, next, 3 * mesh->element_count, error);
    *sectors = next;
    for (const cq_edge *edge = edges.items; edge < edges.items + edges.count; edge++) {
        list_triangles(mesh, edge, leaves);
        sweep(edge->ends[0], edge->ends[1], edge->half_count, leaves, next);
        next += edge->half_count;
    }
    return CQWAVE_OK;
}

cq_status cq_sectors_in_plane(cq_pool *pool, size_t count, const size_t *vertices,
                              const double *angles, const cq_sector **sectors, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_ranked *leaves;
    cq_sector *made;
    CQ_ALLOCATE(&scratch, leaves, 2 * count, error);
    CQ_ALLOCATE(pool, made, 2 * count, error);
    for (size_t end = 0; end < 2 * count; end++) {
        leaves[end] = (cq_ranked){(double)vertices[end], end};
    }
    cq_ranked_sort(leaves, 2 * count);
    for (size_t first = 0, last = 0; first < 2 * count; first = last) {
        const size_t vertex = vertices[leaves[first].index];
        for (; last < 2 * count && vertices[leaves[last].index] == vertex; last++) {
            const size_t end = leaves[last].index; /* the back is to the left of a start */
            leaves[last] = (cq_ranked){angles[end], end ^ 1};
        }
        sweep(vertex, vertex, last - first, leaves + first, made + first);
    }
    *sectors = made;
    return CQWAVE_OK;
}

/* Faces that bound one sector bound one region, so a flood fill finds the shell of each. By Gauss's
 * theorem the shell of the outside has the greatest volume in its part. */
cq_status cq_enclosure_find(cq_pool *pool, int dimension, size_t count, const cq_sector *sectors,
                            const double *cones, cq_enclosure *cells, cq_error *error) {
    CQ_SCRATCH(scratch);
    size_t *shells;  /* sets of faces */
    double *volumes; /* by shell */
    size_t *largest; /* by part: a shell */
    CQ_TRY(cq_sets_create(&scratch, 2 * count, &shells, error));
    CQ_TRY(cq_sets_create(pool, count, &cells->parts, error));
    CQ_ALLOCATE(&scratch, volumes, 2 * count, error);
    CQ_ALLOCATE(&scratch, largest, count, error);
    CQ_ALLOCATE(pool, cells->outside, 2 * count, error);
    for (size_t i = 0; i < (size_t)dimension * count; i++) {
        cq_sets_join(shells, sectors[i].faces[0], sectors[i].faces[1]);
        cq_sets_join(cells->parts, sectors[i].faces[0] / 2, sectors[i].faces[1] / 2);
    }
    for (size_t face = 0; face < 2 * count; face++) {
        shells[face] = cq_sets_find(shells, face);
        volumes[shells[face]] += face % 2 ? -cones[face / 2] : cones[face / 2];
    }
    for (size_t face = 0; face < 2 * count; face++) {
        const size_t part = cells->parts[face / 2] = cq_sets_find(cells->parts, face / 2);
        if (face == 2 * part || volumes[shells[face]] > volumes[largest[part]]) {
            largest[part] = shells[face];
        }
    }
    for (size_t face = 0; face < 2 * count; face++) {
        cells->outside[face] = shells[face] == largest[cells->parts[face / 2]];
    }
    return CQWAVE_OK;
}
