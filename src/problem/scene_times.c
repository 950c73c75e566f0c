/* How long sound takes across a scene, with its ground and its fluid bodies. */
#include "problem/scene.h"

/* In sizes of the scene. From farther off, what an image sends is a faint echo of its own. */
#define FARTHEST_IMAGE 3.0

/* The time that sound loses across an obstacle, if that is a fluid body; negative for a gain. */
static double delay_in(const cq_scene *scene, const cq_obstacle *body) {
    return body->wall.kind != CQ_FLUID ? 0
                                       : cq_box_diagonal(body->shape->bounds) *
                                             (1 / body->wall.wave_speed - 1 / scene->wave_speed);
}

double cq_scene_crossing_time(const cq_scene *scene) {
    const double own = cq_box_diagonal(scene->bounds);
    const cq_box with_image = cq_box_include(scene->bounds, cq_image_of(scene, scene->bounds.high));
    const double way =
        scene->ground ? fmin(cq_box_diagonal(with_image), FARTHEST_IMAGE * own) : own;
    double time = way / scene->wave_speed;
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        const cq_obstacle *body = &scene->obstacles[i];
        time += cq_transmission_of(scene, &body->wall) * fmax(delay_in(scene, body), 0);
    }
    return time;
}

double cq_scene_head_start(const cq_scene *scene) {
    double time = 0;
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        time += fmax(-delay_in(scene, &scene->obstacles[i]), 0);
    }
    return time;
}

double cq_scene_slowest_speed(const cq_scene *scene) {
    double speed = scene->wave_speed;
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        const cq_wall *wall = &scene->obstacles[i].wall;
        speed = wall->kind == CQ_FLUID ? fmin(speed, wall->wave_speed) : speed;
    }
    return speed;
}
