/* The sections [problem] and [obstacle.NAME]: the fluid and its walls. */
#include "deck/reader.h"
#include "deck/walls.h"

cq_status cq_read_medium(cq_reader *in, cq_error *error) {
    cq_scene *scene = &in->problem->scene;
    int side;
    CQ_TRY(cq_read_word(in, "side", "exterior, interior", 0, &side, error));
    scene->interior = side == 1;
    CQ_TRY(cq_read_positive(in, "wave_speed", 1, &scene->wave_speed, error));
    int ground;
    CQ_TRY(cq_read_word(in, "ground", "none, hard, soft", CQ_NO_GROUND, &ground, error));
    scene->ground = (cq_ground)ground;
    if (scene->ground && scene->interior) {
        return CQ_REFUSE(in, "ground", error,
                         "a ground does not go with side = interior; give the room a floor of its "
                         "own, and delete this key");
    }
    CQ_ALLOCATE(in->pool, scene->obstacles, in->settings->section_count, error);
    return cq_read_common_wall(in, error);
}

cq_status cq_read_obstacle(cq_reader *in, cq_error *error) {
    cq_scene *scene = &in->problem->scene;
    cq_obstacle *obstacle = &scene->obstacles[scene->obstacle_count];
    obstacle->name = *in->section->name ? in->section->name : "obstacle";
    CQ_TRY(cq_read_shape(in, error));
    scene->obstacle_count++;

    return cq_read_wall(in, NULL, &obstacle->wall, error);
}

cq_status cq_arrange_obstacles(cq_reader *in, cq_error *error) {
    cq_scene *scene = &in->problem->scene;
    if (scene->obstacle_count == 0) {
        in->section = &in->absent[CQ_SECTION_OBSTACLE];
        return CQ_REFUSE(
            in, NULL, error,
            "there is no obstacle; add a section such as [obstacle.disk] with a shape");
    }
    const char *culprit = "";
    const cq_status status = cq_scene_arrange(scene, &culprit, error);
    if (status == CQWAVE_BAD_INPUT) {
        const char *title;
        CQ_TRY(cq_format(in->scratch, &title, error, "obstacle.\"%s\"", culprit ? culprit : ""));
        cq_settings_blame(in->settings, title, NULL, error);
    }
    return status;
}

cq_status cq_check_in_fluid(const cq_scene *scene, cq_vec point, const char *what, bool on_boundary,
                            cq_error *error) {
    const cq_obstacle *nearest = NULL;
    const double clearance = cq_scene_clearance(scene, point, &nearest);
    if (clearance > 0 || (clearance == 0 && on_boundary)) {
        return CQWAVE_OK;
    }
    cq_error place;
    cq_error_set(&place,
                 scene->dimension == 2 ? "%s at (%.12g, %.12g)" : "%s at (%.12g, %.12g, %.12g)",
                 what, point.x, point.y, point.z);
    const cq_excerpt name = cq_excerpt_of(cq_span_of(nearest ? nearest->name : ""));
    if (clearance == 0) {
        return CQ_BAD_INPUT(error, "%s is on the boundary of '%s'; move it into the fluid",
                            place.message, name.text);
    }
    const bool beyond_wall = nearest && nearest->holds_fluid;
    return CQ_BAD_INPUT(
        error, "%s is %s '%s' by %.3g, on the wrong side; it must be in the fluid, %s",
        place.message, beyond_wall ? "outside" : "inside", name.text, -clearance,
        beyond_wall ? "inside the wall of an interior problem" : "outside every obstacle");
}
