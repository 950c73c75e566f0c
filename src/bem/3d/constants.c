#include "bem/3d/constants.h"

#include "bem/3d/sharp_edges.h"
#include "geometry/mesh_edges.h"

static cq_status make_facets(cq_pool *pool, const cq_scene *scene, cq_foci foci, size_t panels,
                             cq_constants3d *self, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_mesh *meshes;
    CQ_TRY(cq_panels3d_create(&scratch, scene, foci, panels, &meshes, error));
    size_t total = 0;
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        total += meshes[i].element_count;
    }
    cq_facet *facets;
    double *singularities;
    CQ_ALLOCATE(pool, facets, total, error);
    CQ_ALLOCATE(pool, singularities, total, error);
    self->facets = facets;
    self->singularities = singularities;
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        CQ_TRY(cq_singularities_find(scene, &scene->obstacles[i], &meshes[i],
                                     singularities + self->basis.count, error));
        for (size_t t = 0; t < meshes[i].element_count; t++) {
            const cq_triangle triangle = cq_mesh_triangle(&meshes[i], t);
            facets[self->basis.count++] = cq_facet_of(&triangle);
        }
    }
    return CQWAVE_OK;
}

static cq_status place_rule(cq_pool *pool, const cq_constants3d *self, cq_foci foci,
                            const cq_triangle_rule *rule, cq_functionals *means, cq_error *error) {
    cq_trace *traces;
    CQ_ALLOCATE(pool, traces, self->basis.count * rule->count, error);
    *means = (cq_functionals){self->basis.count, rule->count, .traces = traces};
    for (size_t i = 0; i < self->basis.count; i++) {
        for (size_t q = 0; q < rule->count; q++) {
            const cq_vec point = cq_node_clear_of(foci, &self->facets[i].triangle, rule, q);
            *traces++ = (cq_trace){point, .value = rule->nodes[q].weight};
        }
    }
    return CQWAVE_OK;
}

cq_status cq_constants3d_create(cq_pool *pool, const cq_scene *scene, cq_foci foci, size_t panels,
                                const cq_constants3d **constants, cq_error *error) {
    cq_constants3d *made;
    CQ_ALLOCATE(pool, made, 1, error);
    CQ_TRY(make_facets(pool, scene, foci, panels, made, error));
    cq_basis *basis = &made->basis;
    cq_box *supports;
    double *areas;
    cq_panel *outlines;
    CQ_SCRATCH(scratch);
    cq_triangle *triangles;
    CQ_ALLOCATE(pool, supports, basis->count, error);
    CQ_ALLOCATE(pool, areas, basis->count, error);
    CQ_ALLOCATE(pool, outlines, basis->count, error);
    CQ_ALLOCATE(&scratch, triangles, basis->count, error);
    *basis =
        (cq_basis){basis->count, supports, areas, .panel_count = basis->count, .panels = outlines};
    for (size_t i = 0; i < basis->count; i++) {
        const cq_triangle *triangle = &made->facets[i].triangle;
        supports[i] = cq_box_around(3, triangle->corners);
        for (int k = 0; k < 3; k++) {
            outlines[i].corners[k] = triangle->corners[k];
        }
        triangles[i] = *triangle;
        areas[i] = made->facets[i].area;
        basis->panel_size = fmax(basis->panel_size, cq_triangle_diameter(triangle));
    }
    CQ_TRY(place_rule(pool, made, foci, &cq_triangle_degree5, &basis->means, error));
    CQ_TRY(place_rule(pool, made, foci, &cq_triangle_degree2, &basis->coarse_means, error));
    basis->wall_offset = cq_panels3d_offset(scene, foci, basis->count, triangles);
    *constants = made;
    return CQWAVE_OK;
}
