#include "bem/plates.h"

#include "geometry/indices.h"

#define LEAST_COSINE 0.7 /* between normals that count as parallel */

/* A plate is thinner than its panels are wide, or than this share of its obstacle's size, since
 * graded panels are narrower than any plate at its edge. Neither is a round figure, so that no tie
 * is left to rounding. */
#define THIN_WIDTHS 0.97
#define THIN_SHARE 0.047

/* A panel with one wet face; any other has no normal. */
typedef struct facet {
    cq_vec center, normal;
} facet;

static facet facet_of(const cq_functions *functions, size_t panel) {
    const cq_wall_panel *own = &functions->panelling.panels[panel];
    const cq_panel_form *form = &functions->forms[panel];
    return (facet){cq_form_center(form),
                   cq_scale(cq_is_wet(own, CQ_FRONT) - cq_is_wet(own, CQ_BACK),
                            cq_form_normal(form, cq_form_middle(form)))};
}

static cq_plate_face look_behind(const cq_functions *functions, const facet *facets, size_t panel) {
    const cq_wall_panel *panels = functions->panelling.panels;
    const cq_obstacle *obstacle = panels[panel].site.obstacle;
    const facet own = facets[panel];
    double least = fmax(THIN_WIDTHS * functions->forms[panel].width,
                        THIN_SHARE * cq_box_diagonal(obstacle->shape->bounds));
    cq_plate_face face = {0};
    for (size_t q = 0; q < functions->panelling.panel_count; q++) {
        const cq_panel_form *form = &functions->forms[q];
        const cq_vec offset = cq_subtract(facets[q].center, own.center);
        const double reach = least + form->size;
        if (cq_dot(offset, offset) > reach * reach || panels[q].site.obstacle != obstacle ||
            cq_dot(facets[q].normal, own.normal) > -LEAST_COSINE) {
            continue;
        }
        const cq_vec across =
            cq_subtract(cq_form_point(form, cq_form_nearest(form, own.center)), own.center);
        if (cq_dot(across, own.normal) < 0 && cq_norm(across) < least) {
            least = cq_norm(across);
            face = (cq_plate_face){least, .opposite = q};
        }
    }
    return face;
}

/* Joins the panels of a plate that continue one another. `lasts` holds, by vertex, 1 + the last
 * corner there, and `previous` likewise by corner. */
static void join_faces(const cq_panelling *panelling, const facet *facets,
                       const cq_plate_face *faces, size_t *lasts, size_t *previous, size_t *sets) {
    const size_t width = (size_t)panelling->dimension;
    for (size_t corner = 0; corner < width * panelling->panel_count; corner++) {
        const size_t p = corner / width;
        if (faces[p].thickness == 0) {
            continue;
        }
        size_t *last = &lasts[panelling->panels[p].vertices[corner % width]];
        for (size_t link = *last; link > 0; link = previous[link - 1]) {
            if (cq_dot(facets[p].normal, facets[(link - 1) / width].normal) > LEAST_COSINE) {
                cq_sets_join(sets, p, (link - 1) / width);
            }
        }
        previous[corner] = *last;
        *last = corner + 1;
    }
}

cq_status cq_plates_find(cq_pool *pool, const cq_functions *functions, const cq_plate_face **faces,
                         cq_error *error) {
    CQ_SCRATCH(scratch);
    const cq_panelling *panelling = &functions->panelling;
    const size_t count = panelling->panel_count;
    facet *facets;
    size_t *lasts;
    size_t *previous;
    size_t *sets;
    cq_plate_face *made;
    CQ_ALLOCATE(&scratch, facets, count, error);
    CQ_ALLOCATE(&scratch, lasts, panelling->vertex_count, error);
    CQ_ALLOCATE(&scratch, previous, 3 * count, error);
    CQ_TRY(cq_sets_create(&scratch, count, &sets, error));
    CQ_ALLOCATE(pool, made, count, error);
    for (size_t p = 0; p < count; p++) {
        facets[p] = facet_of(functions, p);
    }
    for (size_t p = 0; p < count; p++) {
        made[p] = look_behind(functions, facets, p);
    }
    join_faces(panelling, facets, made, lasts, previous, sets);
    for (size_t p = 0; p < count; p++) {
        made[p].back =
            made[p].thickness > 0 && cq_sets_find(sets, p) > cq_sets_find(sets, made[p].opposite);
    }
    *faces = made;
    return CQWAVE_OK;
}
