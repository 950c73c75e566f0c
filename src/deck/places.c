#include "deck/places.h"

#include "geometry/curves/outline.h"
#include "problem/flush.h"

static cq_excerpt name_of(const cq_obstacle *obstacle) {
    return cq_excerpt_of_text(obstacle->name);
}

static char upward_axis(const cq_scene *scene) {
    return scene->dimension == 2 ? 'y' : 'z';
}

cq_status cq_check_obstacle_place(const cq_scene *scene, const cq_obstacle *obstacle,
                                  cq_error *error) {
    if (obstacle->holds_fluid && obstacle->wall.kind == CQ_FLUID) {
        return CQ_BAD_INPUT(
            error, "a room whose wall has boundary = fluid is not supported; for the field "
                   "in a fluid body, set side = exterior and put the probes inside it");
    }
    const cq_box box = obstacle->shape->bounds;
    const double lowest = cq_height_of(scene, box.low);
    if (scene->ground && lowest < -cq_ground_rounding(box)) {
        return CQ_BAD_INPUT(error,
                            "obstacle \"%s\" reaches below the ground, to %c = %.6g; raise it with "
                            "translate, or give only the part above %c = 0",
                            name_of(obstacle).text, upward_axis(scene), lowest, upward_axis(scene));
    }
    if (scene->ground && cq_height_of(scene, box.high) <= cq_ground_rounding(box)) {
        return CQ_BAD_INPUT(error,
                            "obstacle \"%s\" lies wholly in the ground, which is %c = 0, and a "
                            "wall there is not supported; raise it, or stand it up with rotate",
                            name_of(obstacle).text, upward_axis(scene));
    }
    return CQWAVE_OK;
}

/* `what` is such as "the probe". */
static cq_error describe(const cq_scene *scene, const char *what, cq_vec point) {
    cq_error text;
    cq_error_set(&text,
                 scene->dimension == 2 ? "%s at (%.12g, %.12g)" : "%s at (%.12g, %.12g, %.12g)",
                 what, point.x, point.y, point.z);
    return text;
}

/* Accepts the outer fluid and its boundary. */
static cq_status check_side(const cq_scene *scene, const char *what, cq_vec point,
                            cq_error *error) {
    if (cq_is_below_ground(scene, point)) {
        return CQ_BAD_INPUT(error, "%s is below the ground; it must be in the fluid, at %c >= 0",
                            describe(scene, what, point).message, upward_axis(scene));
    }
    if (cq_is_beyond_obstacles(scene, point)) {
        return CQWAVE_OK;
    }
    const cq_obstacle *nearest;
    const double clearance = cq_scene_clearance(scene, point, &nearest);
    if (clearance >= 0) {
        return CQWAVE_OK;
    }
    const cq_error place = describe(scene, what, point);
    if (nearest->wall.kind == CQ_FLUID) {
        return CQ_BAD_INPUT(error,
                            "%s is inside the fluid body '%s', and a source there is not "
                            "supported; move it into the outer fluid",
                            place.message, name_of(nearest).text);
    }
    if (cq_is_on_ground(scene, point)) {
        return CQ_BAD_INPUT(error,
                            "%s is inside '%s', under its base; it must be in the fluid, outside "
                            "every obstacle",
                            place.message, name_of(nearest).text);
    }
    const bool beyond_wall = nearest->holds_fluid;
    return CQ_BAD_INPUT(
        error, "%s is %s '%s' by %.3g, on the wrong side; it must be in the fluid, %s",
        place.message, beyond_wall ? "outside" : "inside", name_of(nearest).text, -clearance,
        beyond_wall ? "inside the wall of an interior problem" : "outside every obstacle");
}

cq_status cq_check_probe_place(const cq_scene *scene, cq_vec point, cq_error *error) {
    return cq_scene_fluid_body_at(scene, point) && !cq_is_below_ground(scene, point)
               ? CQWAVE_OK
               : check_side(scene, "the probe", point, error);
}

static cq_status check_emitter(const cq_scene *scene, const char *what, cq_vec point,
                               cq_error *error) {
    CQ_TRY(check_side(scene, what, point, error));
    if (scene->ground == CQ_SOFT_GROUND && cq_height_of(scene, point) <= 0) {
        return CQ_BAD_INPUT(error,
                            "%s is on the ground, which is soft, so the total field would be zero; "
                            "raise it",
                            describe(scene, what, point).message);
    }
    return CQWAVE_OK;
}

cq_status cq_check_pulse_place(const cq_scene *scene, cq_vec point, cq_error *error) {
    const char *what = "the centre of the pulse";
    const cq_obstacle *nearest;
    CQ_TRY(check_emitter(scene, what, point, error));
    return cq_scene_clearance(scene, point, &nearest) > 0
               ? CQWAVE_OK
               : CQ_BAD_INPUT(error, "%s is on the boundary of '%s'; move it into the fluid",
                              describe(scene, what, point).message, name_of(nearest).text);
}

cq_status cq_check_source_place(const cq_scene *scene, cq_vec point, cq_error *error) {
    const cq_obstacle *nearest;
    CQ_TRY(check_emitter(scene, "the source", point, error));
    if (cq_scene_clearance(scene, point, &nearest) > 0) {
        return CQWAVE_OK;
    }
    const cq_wall_kind kind = cq_wall_of(cq_site_near(nearest, point))->kind;
    if (kind == CQ_SOFT) {
        return CQ_BAD_INPUT(error,
                            "the source is on the boundary of '%s', which is soft, so the total "
                            "field would be zero; move it into the fluid",
                            name_of(nearest).text);
    }
    if (kind == CQ_FLUID) {
        return CQ_BAD_INPUT(error,
                            "the source is on the boundary of the fluid body '%s', which is not "
                            "supported; move it into the outer fluid",
                            name_of(nearest).text);
    }
    return cq_is_on_screen(scene, point)
               ? CQ_BAD_INPUT(error,
                              "the source is on the thin screen '%s', and its field depends on the "
                              "side; move it a little way towards the side that is meant",
                              name_of(nearest).text)
               : CQWAVE_OK;
}

static bool is_at_tip(const cq_shape *shape, cq_vec point) {
    const cq_outline *outline = cq_outline_of(shape);
    size_t ends = 0;
    for (size_t end = 0; shape->dimension == 2 && end < 2 * outline->side_count; end++) {
        const cq_side *side = &outline->sides[end / 2];
        const cq_complex tip = cq_outline_point(outline, side, end % 2 ? side->length : 0);
        ends += cabs(tip - cq_plane_point(point)) <= 8 * outline->rounding;
    }
    return ends == 1;
}

static bool has_two_values(const cq_scene *scene, cq_vec point, const cq_obstacle **screen) {
    return !cq_is_beyond_obstacles(scene, point) && cq_scene_clearance(scene, point, screen) == 0 &&
           cq_is_on_screen(scene, point) && !is_at_tip((*screen)->shape, point) &&
           cq_wall_of(cq_site_near(*screen, point))->kind != CQ_SOFT;
}

cq_status cq_remark_on_screen_probes(cq_reader *in, cq_error *error) {
    const cq_problem *problem = in->problem;
    const cq_scene *scene = &problem->scene;
    for (size_t i = 0; !cq_scene_is_soft(scene) && i < problem->probe_count; i++) {
        const cq_obstacle *screen;
        if (has_two_values(scene, problem->probes[i], &screen)) {
            cq_error text;
            cq_error_set(&text,
                         "it is on the thin screen '%s', whose sides differ, and so takes the side "
                         "to which the screen's normal points, as do any others there; to choose, "
                         "move it off the screen by a millionth of its size",
                         name_of(screen).text);
            return cq_remark(in, describe(scene, "the probe", problem->probes[i]).message,
                             text.message, error);
        }
    }
    return CQWAVE_OK;
}
