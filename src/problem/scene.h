/* The obstacles together, and the fluid between them. */
#pragma once

#include "problem/obstacle.h"

/* The plane y = 0 in 2D and z = 0 in 3D, with the fluid above. */
typedef enum cq_ground { CQ_NO_GROUND, CQ_HARD_GROUND, CQ_SOFT_GROUND } cq_ground;

typedef struct cq_scene {
    int dimension;
    bool interior;
    double wave_speed;
    cq_ground ground;
    size_t obstacle_count;
    cq_obstacle *obstacles;
    cq_box bounds; /* set by cq_scene_arrange */
} cq_scene;

/* Sorts the obstacles by place, so that their order in a deck changes nothing, and finds those
 * that hold fluid: in an interior problem, the closed ones that lie in no other. Obstacles that
 * meet, or lie out of the fluid, are bad input; `*culprit` is then the name of one. */
cq_status cq_scene_arrange(cq_scene *scene, const char **culprit, cq_error *error);

/* The distance to the nearest boundary: negative out of the fluid, and 0 within rounding of a
 * boundary. `nearest` may be null. */
double cq_scene_clearance(const cq_scene *scene, cq_vec point, const cq_obstacle **nearest);

/* The length or area of all the boundaries. */
double cq_scene_measure(const cq_scene *scene);

/* How far apart points on a boundary are, if each stands for this length or area. */
static inline double cq_scene_spacing(const cq_scene *scene, double measure) {
    return scene->dimension == 2 ? measure : sqrt(measure);
}

static inline double cq_scene_crossing_time(const cq_scene *scene) {
    return cq_box_diagonal(scene->bounds) / scene->wave_speed;
}

static inline double cq_height_of(const cq_scene *scene, cq_vec point) {
    return scene->dimension == 2 ? point.y : point.z;
}

/* The image of a point or a vector in the ground. */
static inline cq_vec cq_image_of(const cq_scene *scene, cq_vec point) {
    return scene->dimension == 2 ? (cq_vec){point.x, -point.y, 0}
                                 : (cq_vec){point.x, point.y, -point.z};
}

/* A field at an image over the field itself; 0 without a ground. */
static inline double cq_image_sign(const cq_scene *scene) {
    return scene->ground == CQ_NO_GROUND ? 0 : (scene->ground == CQ_HARD_GROUND ? 1 : -1);
}

/* The fluid body that a point lies in, off its boundary; or null. */
const cq_obstacle *cq_scene_fluid_body_at(const cq_scene *scene, cq_vec point);

/* Every obstacle and patch is. */
bool cq_scene_is_soft(const cq_scene *scene);

/* An obstacle that may have corners or edges, and so has no place for sources; or null. */
const cq_obstacle *cq_scene_cornered(const cq_scene *scene);
