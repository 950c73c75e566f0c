/* The obstacles together, and the fluid between them. */
#pragma once

#include "problem/obstacle.h"

/* The plane y = 0 in 2D and z = 0 in 3D, with the fluid above. */
typedef enum cq_ground { CQ_NO_GROUND, CQ_HARD_GROUND, CQ_SOFT_GROUND } cq_ground;
#define CQ_GROUND_NAMES "none, hard, soft"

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
 * boundary. A fluid body is out of the fluid, and so is the base on which a body stands; the ground
 * itself is no boundary. `nearest` may be null. */
double cq_scene_clearance(const cq_scene *scene, cq_vec point, const cq_obstacle **nearest);

/* The length or area of all the boundaries. */
double cq_scene_measure(const cq_scene *scene);

/* How far apart points on a boundary are, if each stands for this length or area. */
static inline double cq_scene_spacing(const cq_scene *scene, double measure) {
    return scene->dimension == 2 ? measure : sqrt(measure);
}

/* The time in which sound crosses the obstacles: by way of the ground if they are near it, and
 * through any fluid body that slows it, as far as that lets it in. */
double cq_scene_crossing_time(const cq_scene *scene);

/* The most time that sound can gain on any way, by passing through faster bodies. */
double cq_scene_head_start(const cq_scene *scene);

/* The share of a plane wave that passes into a fluid body and out again; 0 for other walls. */
static inline double cq_transmission_of(const cq_scene *scene, const cq_wall *wall) {
    const double impedance = wall->density * wall->wave_speed / scene->wave_speed;
    return wall->kind == CQ_FLUID ? 4 * impedance / ((1 + impedance) * (1 + impedance)) : 0;
}

/* Of the outer fluid and the fluid bodies. */
double cq_scene_slowest_speed(const cq_scene *scene);

static inline double cq_height_of(const cq_scene *scene, cq_vec point) {
    return scene->dimension == 2 ? point.y : point.z;
}

static inline cq_vec cq_at_height(const cq_scene *scene, cq_vec point, double height) {
    return scene->dimension == 2 ? (cq_vec){point.x, height, 0}
                                 : (cq_vec){point.x, point.y, height};
}

/* What fills this box is on the ground where its height is no more than this, either way. A mesh
 * file in single precision needs as much. */
static inline double cq_ground_rounding(cq_box box) {
    return 1e-6 * cq_box_diagonal(box) + 32 * DBL_EPSILON * cq_box_reach(box);
}

/* A quick test that a point's clearance is positive, which spares most probes the search. */
static inline bool cq_is_beyond_obstacles(const cq_scene *scene, cq_vec point) {
    const cq_box box = scene->bounds;
    return !scene->interior &&
           cq_box_gap(box, (cq_box){point, point}) > 4 * cq_ground_rounding(box);
}

static inline bool cq_is_on_ground(const cq_scene *scene, cq_vec point) {
    return scene->ground && fabs(cq_height_of(scene, point)) <= cq_ground_rounding(scene->bounds);
}

static inline bool cq_is_below_ground(const cq_scene *scene, cq_vec point) {
    return scene->ground && cq_height_of(scene, point) < -cq_ground_rounding(scene->bounds);
}

/* Whether a point of an obstacle lies in the ground, where no fluid touches it. */
static inline bool cq_is_dry(const cq_scene *scene, const cq_obstacle *obstacle, cq_vec point) {
    return scene->ground &&
           cq_height_of(scene, point) <= cq_ground_rounding(obstacle->shape->bounds);
}

/* The image of a point or a vector in the ground. */
static inline cq_vec cq_image_of(const cq_scene *scene, cq_vec point) {
    return cq_at_height(scene, point, -cq_height_of(scene, point));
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
