#include "bem/function_basis.h"

#include <string.h>

#include "bem/2d/panels.h"

/* By dimension, as a share of the scene's size: what the integrals' own errors come to. */
static const double QUADRATURE_OFFSET[] = {[2] = 3e-10, [3] = 5e-6};

static cq_status describe_functions(cq_pool *pool, const cq_functions *functions, cq_basis *basis,
                                    cq_error *error) {
    cq_box *supports;
    cq_trace *anchors;
    CQ_ALLOCATE(pool, supports, functions->count, error);
    CQ_ALLOCATE(pool, anchors, functions->count, error);
    for (size_t f = 0; f < functions->count; f++) {
        supports[f] = cq_box_empty();
        anchors[f] = cq_value_at(functions->items[f].anchor);
    }
    for (size_t p = 0; p < functions->panelling.panel_count; p++) {
        const cq_box box = cq_form_box(&functions->forms[p]);
        for (size_t i = functions->first_parts[p]; i < functions->first_parts[p + 1]; i++) {
            cq_box *support = &supports[functions->parts[i].function];
            *support = cq_box_include(cq_box_include(*support, box.low), box.high);
        }
    }
    basis->count = functions->count;
    basis->supports = supports;
    basis->means = (cq_functionals){functions->count, 1, .traces = anchors};
    return CQWAVE_OK;
}

static cq_status describe_panels(cq_pool *pool, const cq_functions *functions, cq_basis *basis,
                                 cq_error *error) {
    cq_panel *panels;
    cq_site *sites;
    basis->panel_count = functions->panelling.panel_count;
    CQ_ALLOCATE(pool, panels, basis->panel_count, error);
    CQ_ALLOCATE(pool, sites, basis->panel_count, error);
    for (size_t p = 0; p < basis->panel_count; p++) {
        memcpy(panels[p].corners, functions->forms[p].corners, sizeof panels[p].corners);
        sites[p] = functions->panelling.panels[p].site;
        basis->panel_size = fmax(basis->panel_size, functions->forms[p].size);
    }
    basis->panels = panels;
    basis->sites = sites;
    return CQWAVE_OK;
}

/* Flat triangles straddle a curved wall, so that their offsets cancel for a soft one. But they have
 * its area and its normals wrong, by as much as their centres' depth suggests. */
static double offset_of_triangles(const cq_functions *functions) {
    double volume = 0;
    double area = 0;
    for (size_t p = 0; p < functions->panelling.panel_count; p++) {
        const cq_panel_form *form = &functions->forms[p];
        const cq_shape *shape = functions->panelling.panels[p].site.obstacle->shape;
        if (!shape->meshed) {
            volume += form->measure *
                      fabs(shape->operations->signed_distance(shape, cq_form_center(form)));
            area += form->measure;
        }
    }
    return area > 0 ? volume / area : 0;
}

cq_status cq_function_basis_create(cq_pool *pool, const cq_functions *functions, cq_foci foci,
                                   const cq_basis **basis, cq_error *error) {
    cq_basis *made;
    CQ_ALLOCATE(pool, made, 1, error);
    *basis = made;
    const cq_scene *scene = functions->scene;
    made->wall_offset =
        QUADRATURE_OFFSET[scene->dimension] * cq_box_diagonal(scene->bounds) +
        (scene->dimension == 2 ? cq_panels2d_offset(scene, foci) : offset_of_triangles(functions));
    CQ_TRY(describe_functions(pool, functions, made, error));
    return describe_panels(pool, functions, made, error);
}
