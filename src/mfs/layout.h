/* The sources and points of MFS: those that the sizes count are spread over the obstacles, and
 * clusters come on top. The field within a fluid body has as many sources again, outside it. */
#pragma once

#include "mfs/cluster.h"
#include "problem/problem.h"

typedef struct cq_spread {
    const cq_shape *shape; /* places them */
    size_t sources, points;
} cq_spread;

typedef struct cq_mfs_layout {
    const cq_scene *scene;
    cq_space_sizes sizes;
    cq_spread *spreads; /* one an obstacle */
    size_t cluster_count;
    cq_source_cluster *clusters;
    size_t source_count; /* of both kinds, for the outer fluid and the inner ones */
} cq_mfs_layout;

/* It depends on the sizes and the places alone, so stored densities can be given it again. A radius
 * (R) at which sources cross over is bad input. */
cq_status cq_mfs_layout_create(cq_pool *pool, const cq_problem *problem, cq_space_sizes sizes,
                               cq_mfs_layout *layout, cq_error *error);

/* The depth |log R| below which every obstacle has its sources on the right side. */
double cq_mfs_depth_limit(const cq_scene *scene);

/* The spread sources of an obstacle, for the outer fluid or for its own. */
void cq_mfs_spread_sources(const cq_mfs_layout *layout, size_t obstacle, bool inner,
                           cq_vec *sources);

/* An obstacle's length or area, stretched until no wave beside it is shorter than the outer one. */
static inline double cq_mfs_acoustic_measure(const cq_scene *scene, const cq_obstacle *obstacle) {
    const cq_wall *wall = &obstacle->wall;
    const double slowness =
        wall->kind == CQ_FLUID ? fmax(scene->wave_speed / wall->wave_speed, 1) : 1;
    return obstacle->shape->measure * pow(slowness, scene->dimension - 1);
}

/* The fluids beside its wall, each of which has its own sources and takes a row at every point. */
static inline size_t cq_mfs_side_count(const cq_obstacle *obstacle) {
    return obstacle->wall.kind == CQ_FLUID ? 2 : 1;
}
