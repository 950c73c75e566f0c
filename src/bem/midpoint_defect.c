#include "bem/midpoint_defect.h"

/* A solution's error times the fifth power of the reach: from constants, and from hats for each
 * unit of the cancellation. Fitted to runs on balls with reaches of 3 to 12. */
#define CONSTANT_DEFECT 1e-2
#define HAT_DEFECT 5e-3

/* Any body may hold a cavity. Its V / A is taken as this share of the scene's diagonal, and it does
 * not resonate below one radian to that diagonal. */
#define CAVITY_DEPTH 0.1

typedef struct extent {
    double area, volume, root_sum;
} extent;

/* Of the panels with a jump. The volume is that behind their wet faces, or minus that before. */
static extent extent_of(const cq_functions *functions, const cq_region *region) {
    const cq_scene *scene = functions->scene;
    const cq_vec center = cq_box_center(scene->bounds);
    const cq_vec origin = scene->ground == CQ_NO_GROUND ? center : cq_at_height(scene, center, 0);
    extent sum = {0};
    for (size_t p = region->first_panel; p < region->first_panel + region->panel_count; p++) {
        const cq_wall_panel *panel = &functions->panelling.panels[p];
        const cq_panel_form *form = &functions->forms[p];
        const double outwards = cq_is_wet(panel, CQ_FRONT) - cq_is_wet(panel, CQ_BACK);
        const double height = cq_dot(cq_subtract(form->corners[0], origin),
                                     cq_form_normal(form, cq_form_middle(form)));
        sum.volume += outwards * form->measure * height / 3;
        if (cq_panel_wall(functions, p)->kind != CQ_SOFT) {
            sum.area += form->measure;
            sum.root_sum += sqrt(form->measure);
        }
    }
    return sum;
}

/* Each row's defect is in proportion to its own h, which gives this mean. */
static double panel_size_of(extent walls) {
    const double side_per_root = 1.52; /* of an equilateral triangle's area */
    return walls.area > 0 ? side_per_root * walls.area / walls.root_sum : 0;
}

cq_midpoint_defect cq_midpoint_defect_of(const cq_regions *regions) {
    const cq_scene *scene = regions->functions->scene;
    cq_midpoint_defect defect = {panel_size_of(extent_of(regions->functions, regions->items)),
                                 1 / scene->wave_speed, cq_box_diagonal(scene->bounds), INFINITY};
    for (size_t r = scene->interior ? 0 : 1; r < regions->count; r++) {
        const cq_region *region = &regions->items[r];
        const extent walls = extent_of(regions->functions, region);
        const double speed = cq_region_speed(scene, region);
        if (walls.area > 0) {
            defect.inertia = fmin(defect.inertia, panel_size_of(walls) * fabs(walls.volume) /
                                                      (walls.area * speed * speed));
        }
    }
    return defect;
}

double cq_midpoint_defect_at(const cq_midpoint_defect *defect, cq_complex s) {
    double cancellation = 0;
    if (defect->panel_size > 0) {
        const double k = cabs(s) * defect->slowness;
        const double in_cavity =
            pow(fmax(k, 1 / defect->diagonal), 2) * CAVITY_DEPTH * defect->diagonal;
        cancellation = (2 / (k + 2 / defect->diagonal) + 1 / in_cavity) / defect->panel_size +
                       1 / (pow(cabs(s), 2) * defect->inertia);
    }
    return CONSTANT_DEFECT + HAT_DEFECT * cancellation;
}
