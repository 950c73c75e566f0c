#include "bem/3d/sharp_edges.h"

#include "geometry/mesh_edges.h"

static double singularity_of(const cq_obstacle *obstacle, const cq_mesh *mesh,
                             const cq_edge *edge) {
    if (edge->half_count != 2) {
        return edge->half_count == 1 ? 0.5 : 0;
    }
    const cq_vec first = cq_mesh_normal(mesh, edge->halves[0] / 3);
    const cq_vec second = cq_mesh_normal(mesh, edge->halves[1] / 3);
    const cq_vec across =
        cq_subtract(mesh->vertices[mesh->elements[edge->halves[1]]], mesh->vertices[edge->ends[0]]);
    const bool convex = cq_dot(first, across) < 0;
    if (mesh->marks[edge->halves[0] / 3].encloses && convex == obstacle->holds_fluid) {
        return 0;
    }
    const double bend = atan2(cq_norm(cq_cross(first, second)), cq_dot(first, second));
    return bend / (M_PI + bend);
}

cq_status cq_singularities_find(const cq_obstacle *obstacle, const cq_mesh *mesh,
                                double *singularities, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_edges edges = {0};
    double *powers; /* by vertex */
    CQ_ALLOCATE(&scratch, powers, mesh->vertex_count, error);
    CQ_TRY(obstacle->shape->meshed ? cq_edges_find(&scratch, mesh, &edges, error) : CQWAVE_OK);
    for (size_t e = 0; e < edges.count; e++) {
        const double power = singularity_of(obstacle, mesh, &edges.items[e]);
        for (int i = 0; i < 2; i++) {
            powers[edges.items[e].ends[i]] = fmax(powers[edges.items[e].ends[i]], power);
        }
    }
    for (size_t t = 0; t < mesh->element_count; t++) {
        const size_t *corners = &mesh->elements[3 * t];
        singularities[t] = fmax(powers[corners[0]], fmax(powers[corners[1]], powers[corners[2]]));
    }
    return CQWAVE_OK;
}
