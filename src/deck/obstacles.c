/* The sections [problem] and [obstacle.NAME]: the fluid and its walls. */
#include "deck/places.h"
#include "deck/walls.h"

cq_status cq_read_medium(cq_reader *in, cq_error *error) {
    cq_scene *scene = &in->problem->scene;
    int side;
    CQ_TRY(cq_read_word(in, "side", "exterior, interior", 0, &side, error));
    scene->interior = side == 1;
    CQ_TRY(cq_read_positive(in, "wave_speed", 1, &scene->wave_speed, error));
    int ground;
    CQ_TRY(cq_read_word(in, "ground", CQ_GROUND_NAMES, CQ_NO_GROUND, &ground, error));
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

static cq_status arrange(cq_problem *problem, const char **culprit, cq_error *error) {
    cq_scene *scene = &problem->scene;
    CQ_TRY(cq_scene_arrange(scene, culprit, error));
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        const cq_obstacle *obstacle = &scene->obstacles[i];
        *culprit = obstacle->name;
        CQ_TRY(cq_check_obstacle_place(scene, obstacle, error));
        if (problem->own_data.function && obstacle->wall.kind == CQ_FLUID) {
            return CQ_BAD_INPUT(error, "boundary data from a callback are not supported on a fluid "
                                       "body; drive the other walls with [incident] type = piston");
        }
    }
    return CQWAVE_OK;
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
    const cq_status status = arrange(in->problem, &culprit, error);
    if (status == CQWAVE_BAD_INPUT) {
        const char *title;
        CQ_TRY(cq_format(in->scratch, &title, error, "obstacle.\"%s\"", culprit ? culprit : ""));
        cq_settings_blame(in->settings, title, NULL, error);
    }
    return status;
}
