/* The sources and points of MFS: those that the sizes count are spread over the obstacles, and
 * clusters come on top. */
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
    cq_cluster *clusters;
    size_t source_count; /* of both kinds */
} cq_mfs_layout;

/* It depends on the sizes and the places alone, so stored densities can be given it again. A radius
 * (R) at which sources cross over is bad input. */
cq_status cq_mfs_layout_create(cq_pool *pool, const cq_problem *problem, cq_space_sizes sizes,
                               cq_mfs_layout *layout, cq_error *error);

/* The depth |log R| below which every obstacle has its sources on the right side. */
double cq_mfs_depth_limit(const cq_scene *scene);

/* The spread sources of an obstacle. */
void cq_mfs_spread_sources(const cq_mfs_layout *layout, size_t obstacle, cq_vec *sources);
