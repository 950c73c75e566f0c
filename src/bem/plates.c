#include "bem/plates.h"

#include "geometry/box_tree.h"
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

/* Among the panels of one obstacle, which the tree counts from the first. */
typedef struct plate_search {
    cq_box_search search;
    const cq_panel_form *forms;
    const facet *facets;
    cq_box_tree tree;
    cq_box *normals; /* by node: round those of its panels */
    double slack;
    facet own;
    double least;
    cq_plate_face face;
} plate_search;

/* A panel's own face is near all round it, so nodes are ruled out by their normals too. */
static double gap_behind(const cq_box_search *search, size_t node) {
    const plate_search *self = (const plate_search *)search;
    const cq_box box = self->tree.nodes[node].box;
    const cq_vec normal = self->own.normal;
    return cq_box_least_along(self->normals[node], normal) > -LEAST_COSINE ||
                   cq_box_least_along(box, normal) > cq_dot(self->own.center, normal) + self->slack
               ? INFINITY
               : cq_box_gap(search->near, box);
}

static void try_opposite(cq_box_search *search, size_t panel) {
    plate_search *self = (plate_search *)search;
    const cq_panel_form *form = &self->forms[panel];
    const cq_vec center = self->own.center;
    const cq_vec across = cq_subtract(cq_form_point(form, cq_form_nearest(form, center)), center);
    const double thickness = cq_norm(across);
    if (cq_dot(across, self->own.normal) < 0 &&
        (thickness < self->least || (thickness == self->least && panel < self->face.opposite))) {
        self->least = thickness;
        self->face = (cq_plate_face){thickness, .opposite = panel};
        search->limit = thickness + self->slack;
    }
}

static cq_status plant_tree(cq_pool *pool, size_t count, plate_search *self, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_box *boxes;
    CQ_ALLOCATE(&scratch, boxes, count, error);
    for (size_t p = 0; p < count; p++) {
        boxes[p] = cq_form_box(&self->forms[p]);
    }
    CQ_TRY(cq_box_tree_create(pool, count, boxes, NULL, &self->tree, error));
    CQ_ALLOCATE(pool, self->normals, self->tree.node_count, error);
    for (size_t node = self->tree.node_count; node-- > 0;) {
        const size_t second = self->tree.nodes[node].second_child;
        const cq_vec normal = self->facets[self->tree.nodes[node].item].normal;
        self->normals[node] = second ? cq_box_union(self->normals[node + 1], self->normals[second])
                                     : (cq_box){normal, normal};
    }
    self->slack = cq_box_tree_slack(&self->tree);
    return CQWAVE_OK;
}

/* From each panel of the obstacle that has those from `first` to `end`. */
static cq_status look_behind(const cq_functions *functions, const facet *facets, size_t first,
                             size_t end, cq_plate_face *faces, cq_error *error) {
    CQ_SCRATCH(scratch);
    const cq_shape *shape = functions->panelling.panels[first].site.obstacle->shape;
    plate_search self = {.forms = functions->forms + first, .facets = facets + first};
    CQ_TRY(plant_tree(&scratch, end - first, &self, error));
    for (size_t p = first; p < end; p++) {
        self.own = facets[p];
        self.face = (cq_plate_face){0};
        self.least = fmax(THIN_WIDTHS * functions->forms[p].width,
                          THIN_SHARE * cq_box_diagonal(shape->bounds));
        self.search = (cq_box_search){
            try_opposite, self.least + self.slack, {self.own.center, self.own.center}, gap_behind};
        cq_box_tree_search(&self.tree, &self.search);
        faces[p] = self.face;
        faces[p].opposite += first;
    }
    return CQWAVE_OK;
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
    for (size_t first = 0, end; first < count; first = end) {
        end = cq_end_of_obstacle(panelling, first);
        CQ_TRY(look_behind(functions, facets, first, end, made, error));
    }
    join_faces(panelling, facets, made, lasts, previous, sets);
    for (size_t p = 0; p < count; p++) {
        made[p].back =
            made[p].thickness > 0 && cq_sets_find(sets, p) > cq_sets_find(sets, made[p].opposite);
    }
    *faces = made;
    return CQWAVE_OK;
}
