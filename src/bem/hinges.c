#include "bem/hinges.h"

#include <stdlib.h>

#include "geometry/box_tree.h"
#include "problem/edge_power.h"

#define WEAKEST_POWER 0.97 /* a bend of under six degrees is as good as smooth */

/* A wet face at one of its hinges. Those that bound one sector of fluid have the same wedges. */
typedef struct leaf {
    size_t wedges[2]; /* ascending */
    size_t panel;
    int face;
    int far_corner; /* the one that is not on the hinge */
} leaf;

static int by_wedges(const void *first, const void *second) {
    const size_t *a = ((const leaf *)first)->wedges;
    const size_t *b = ((const leaf *)second)->wedges;
    const int i = a[0] == b[0];
    return (a[i] > b[i]) - (a[i] < b[i]);
}

static size_t list_leaves(const cq_panelling *panelling, leaf *leaves) {
    const int corners = panelling->dimension;
    size_t count = 0;
    for (size_t p = 0; p < panelling->panel_count; p++) {
        for (int face = 0; face < 2; face++) {
            const size_t *wedges = panelling->panels[p].wedges[face];
            for (int a = 0; a < corners && cq_is_wet(&panelling->panels[p], face); a++) {
                const size_t one = wedges[(a + 1) % corners];
                const size_t other = wedges[(a + corners - 1) % corners];
                leaves[count++] = (leaf){{cq_min(one, other), cq_max(one, other)}, p, face, a};
            }
        }
    }
    qsort(leaves, count, sizeof *leaves, by_wedges);
    return count;
}

/* Unit vectors at the hinge: into the panel, and into the fluid. */
typedef struct frame {
    cq_vec along, normal;
} frame;

static frame frame_of(const cq_functions *functions, const leaf *side) {
    const cq_panel_form *form = &functions->forms[side->panel];
    cq_place place = {{0}};
    place.weights[(side->far_corner + 1) % form->corner_count] = 1;
    const cq_vec normal = cq_form_normal(form, place);
    const cq_vec inward = cq_form_gradient(form, side->far_corner);
    return (frame){cq_unit(cq_subtract(inward, cq_scale(cq_dot(inward, normal), normal))),
                   cq_scale(side->face == CQ_FRONT ? 1 : -1, normal)};
}

static double softness_of(const cq_wall *wall, double typical) {
    const double admittance = cabs(cq_wall_admittance_at(wall, typical));
    return wall->kind == CQ_SOFT ? 1 : admittance / (1 + admittance);
}

/* With no second leaf, the sector ends at the ground. */
static cq_fluid_sector sector_between(const cq_functions *functions, const leaf *first,
                                      const leaf *second, double typical) {
    const cq_scene *scene = functions->scene;
    const cq_shape *shape = functions->panelling.panels[first->panel].site.obstacle->shape;
    const cq_wall *wall = cq_panel_wall(functions, first->panel);
    const frame from = frame_of(functions, first);
    double angle = atan2(cq_height_of(scene, from.along), -cq_height_of(scene, from.normal));
    double other_softness = scene->ground == CQ_SOFT_GROUND;
    if (second) {
        const cq_vec to = frame_of(functions, second).along;
        const bool smooth = shape->dimension == 3 && !shape->meshed;
        const double turn = atan2(-cq_dot(to, from.normal), -cq_dot(to, from.along));
        angle = second->panel == first->panel ? 2 * M_PI : M_PI + (smooth ? 0 : turn);
        other_softness = softness_of(cq_panel_wall(functions, second->panel), typical);
    }
    return (cq_fluid_sector){wall, angle, second ? 2 * M_PI : M_PI,
                             fabs(softness_of(wall, typical) - other_softness)};
}

typedef struct found_hinge {
    cq_hinge hinge;
    cq_fluid_sector fluid;
    const cq_obstacle *obstacle;
} found_hinge;

static size_t list_hinges(const cq_functions *functions, double typical, size_t leaf_count,
                          const leaf *leaves, found_hinge *hinges) {
    size_t count = 0;
    for (size_t first = 0, end = 0; first < leaf_count; first = end) {
        while (end < leaf_count && by_wedges(&leaves[first], &leaves[end]) == 0) {
            end++;
        }
        const leaf *side = &leaves[first];
        const cq_panel_form *form = &functions->forms[side->panel];
        const int corners = form->corner_count;
        const cq_vec from = form->corners[(side->far_corner + 1) % corners];
        const cq_vec to = form->corners[(side->far_corner + corners - 1) % corners];
        if (end - first > 2) { /* an edge that runs across a soft screen, from rim to rim */
            continue;
        }
        const cq_fluid_sector fluid =
            sector_between(functions, side, end - first == 2 ? side + 1 : NULL, typical);
        const double power = cq_edge_power(fluid);
        if (power > 0 && power < WEAKEST_POWER) {
            hinges[count++] = (found_hinge){
                {{from, to}, power}, fluid, functions->panelling.panels[side->panel].site.obstacle};
        }
    }
    return count;
}

typedef struct hinge_search {
    cq_box_search search;
    const found_hinge *hinges, *nearest;
    double least, slack;
} hinge_search;

static void keep_nearest(cq_box_search *search, size_t index) {
    hinge_search *self = (hinge_search *)search;
    const found_hinge *at = &self->hinges[index];
    const double distance = cq_hinge_distance(&at->hinge, search->near.low);
    if (distance < self->least || (distance == self->least && at < self->nearest)) {
        self->nearest = at;
        self->least = distance;
        search->limit = distance + self->slack;
    }
}

/* From afar, the two corners of a plate's edge are one: that of a wedge which widens to the
 * plate's thickness over the panel's distance. */
static cq_hinge as_seen_from(const cq_panel_form *form, const found_hinge *at, double thickness) {
    cq_hinge hinge = at->hinge;
    cq_fluid_sector fluid = at->fluid;
    if (thickness > 0 && fluid.angle * WEAKEST_POWER > M_PI) {
        const double distance = fmax(cq_hinge_distance(&hinge, cq_form_center(form)), form->width);
        fluid.angle = fmax(fluid.angle, 2 * M_PI - 2 * atan2(thickness / 2, distance));
        hinge.power = cq_edge_power(fluid);
    }
    return hinge;
}

/* For the panels from `first` to `end`, among the hinges of their obstacle. */
static cq_status find_nearest(const cq_functions *functions, const cq_plate_face *plates,
                              size_t first, size_t end, size_t count, const found_hinge *hinges,
                              cq_hinge *nearest, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_box *boxes;
    cq_box_tree tree;
    CQ_ALLOCATE(&scratch, boxes, count, error);
    for (size_t i = 0; i < count; i++) {
        boxes[i] = cq_box_around(2, hinges[i].hinge.ends);
    }
    CQ_TRY(cq_box_tree_create(&scratch, count, boxes, NULL, &tree, error));
    const double slack = cq_box_tree_slack(&tree);
    for (size_t p = first; p < end && count > 0; p++) {
        const cq_vec center = cq_form_center(&functions->forms[p]);
        hinge_search self = {
            {keep_nearest, INFINITY, {center, center}, NULL}, hinges, hinges, INFINITY, slack};
        cq_box_tree_search(&tree, &self.search);
        nearest[p] = as_seen_from(&functions->forms[p], self.nearest, plates[p].thickness);
    }
    return CQWAVE_OK;
}

cq_status cq_hinges_find(cq_pool *pool, const cq_functions *functions, const cq_plate_face *plates,
                         double typical, const cq_hinge **nearest, cq_error *error) {
    CQ_SCRATCH(scratch);
    const cq_panelling *panelling = &functions->panelling;
    leaf *leaves;
    found_hinge *hinges;
    cq_hinge *made;
    CQ_ALLOCATE(&scratch, leaves, 6 * panelling->panel_count, error);
    const size_t leaf_count = list_leaves(panelling, leaves);
    CQ_ALLOCATE(&scratch, hinges, leaf_count, error);
    const size_t count = list_hinges(functions, typical, leaf_count, leaves, hinges);
    CQ_ALLOCATE(pool, made, panelling->panel_count, error);
    /* Wedges, and so hinges, come obstacle by obstacle as the panels do. */
    for (size_t first = 0, passed = 0; first < panelling->panel_count;) {
        const cq_obstacle *obstacle = panelling->panels[first].site.obstacle;
        const size_t end = cq_end_of_obstacle(panelling, first);
        size_t own = 0;
        while (passed + own < count && hinges[passed + own].obstacle == obstacle) {
            own++;
        }
        CQ_TRY(find_nearest(functions, plates, first, end, own, hinges + passed, made, error));
        passed += own;
        first = end;
    }
    *nearest = made;
    return CQWAVE_OK;
}
