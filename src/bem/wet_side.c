#include "bem/wet_side.h"

enum { RUN = 32 };

/* Of the depth: how far a point also moves towards the panel's centre, so that in a corner it
 * leaves the other wall too. In a sharp one it then goes only half way across. */
#define INWARD 30.0

#define REACH 0.25 /* of a panel's size; a curved wall lies well within that */

cq_status cq_wet_side_create(cq_pool *pool, const cq_functions *functions, cq_wet_side *wet_side,
                             cq_error *error) {
    const size_t count = functions->panelling.panel_count;
    wet_side->functions = functions;
    CQ_SCRATCH(scratch);
    cq_box *boxes;
    CQ_ALLOCATE(&scratch, boxes, cq_divide_up(count, RUN), error);
    for (size_t p = 0; p < count; p++) {
        const cq_box own = cq_form_box(&functions->forms[p]);
        const cq_vec reach = cq_scale(REACH * functions->forms[p].size, (cq_vec){1, 1, 1});
        cq_box *box = &boxes[p / RUN];
        *box = cq_box_include(p % RUN ? *box : cq_box_empty(), cq_subtract(own.low, reach));
        *box = cq_box_include(*box, cq_add(own.high, reach));
    }
    return cq_box_tree_create(pool, cq_divide_up(count, RUN), boxes, NULL, &wet_side->runs, error);
}

typedef struct foot {
    size_t panel;
    cq_place place;
    double distance;
} foot;

static void try_panel(const cq_functions *functions, size_t panel, cq_vec point, foot *nearest) {
    const cq_panel_form *form = &functions->forms[panel];
    if (cq_distance(form->corners[0], point) > (1 + REACH) * form->size) {
        return;
    }
    const cq_place place = cq_form_nearest(form, point);
    const double distance = cq_distance(cq_form_point(form, place), point);
    if (distance < nearest->distance || (distance == nearest->distance && panel < nearest->panel)) {
        *nearest = (foot){panel, place, distance};
    }
}

typedef struct foot_search {
    cq_box_search search;
    const cq_functions *functions;
    const cq_region *region;
    size_t left_out;
    foot nearest;
} foot_search;

static void try_run(cq_box_search *search, size_t run) {
    foot_search *self = (foot_search *)search;
    const size_t first = self->region->first_panel;
    const size_t end = cq_min((run + 1) * RUN, first + self->region->panel_count);
    for (size_t p = cq_max(run * RUN, first); p < end; p++) {
        if (p != self->left_out) {
            try_panel(self->functions, p, search->near.low, &self->nearest);
        }
    }
}

static foot nearest_foot(const cq_wet_side *wet_side, const cq_region *region, cq_vec point,
                         size_t left_out) {
    foot_search self = {{try_run, 0, {point, point}, NULL},
                        wet_side->functions,
                        region,
                        left_out,
                        {.distance = INFINITY}};
    cq_box_tree_search(&wet_side->runs, &self.search);
    return self.nearest;
}

cq_wet_point cq_to_wet_side(const cq_wet_side *wet_side, const cq_region *region, cq_vec point,
                            double depth) {
    const foot nearest = nearest_foot(wet_side, region, point, SIZE_MAX);
    if (isinf(nearest.distance)) {
        return (cq_wet_point){.point = point};
    }
    const cq_wall_panel *panel = &wet_side->functions->panelling.panels[nearest.panel];
    const cq_panel_form *form = &wet_side->functions->forms[nearest.panel];
    const cq_shape *shape = panel->site.obstacle->shape;
    const double side = region->body ? -cq_facing(panel) : cq_facing(panel);
    const cq_vec offset = cq_subtract(point, cq_form_point(form, nearest.place));
    const double height = side * cq_dot(offset, cq_form_normal(form, nearest.place));
    const double rounding = 2e-12 * cq_box_diagonal(shape->bounds) + /* twice the scene's */
                            64 * DBL_EPSILON * cq_norm(point);
    const double gap = fmin(fmax(depth * form->width, rounding), form->width / (2 * INWARD));
    const bool faceted = shape->dimension == 3 && !shape->meshed;
    const bool behind_screen = height < -rounding && !region->body && cq_is_wet(panel, side > 0);
    if (!(nearest.distance < fmax(gap, rounding) || (faceted && height < 0)) || behind_screen) {
        return (cq_wet_point){.point = point};
    }
    cq_place place = nearest.place;
    const cq_place middle = cq_form_middle(form);
    for (int a = 0; a < form->corner_count; a++) {
        place.weights[a] += INWARD * gap / form->width * (middle.weights[a] - place.weights[a]);
    }
    const cq_vec on_wall = cq_form_point(form, place);
    const cq_vec normal = cq_form_normal(form, place);
    const double room = nearest_foot(wet_side, region, on_wall, nearest.panel).distance;
    return (cq_wet_point){cq_add(on_wall, cq_scale(side * fmin(gap, room / 2), normal)), normal};
}
