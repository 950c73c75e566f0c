#include "mfs/nodes.h"

/* The mean pressure of a room or a bubble answers to the misfit's sum, which the collocation
 * points' own lattice would take for zero. */
enum { FINER_FOR_FLUX = 3 };

/* Within this many spacings of the spread points from a focus, the cluster's points take over.
 * Further off they are faint, since even weights make the error away from the wall far smaller. */
#define TAKE_OVER 4.0
#define FAINTEST_ROW 1e-3

/* A spread node may fall where the wall's rounding spoils its data, so within this share of that
 * distance it is silenced. */
#define SILENCED 0.1

/* Clusters and spread nodes part the wall between them, smoothly. `own` is null if it is spread. */
static cq_mfs_node weigh(const cq_mfs_layout *layout, const cq_obstacle *obstacle,
                         const cq_source_cluster *own, bool residual, cq_boundary_node node) {
    const cq_scene *scene = layout->scene;
    const cq_spread *spread = &layout->spreads[obstacle - scene->obstacles];
    const double spacing = cq_scene_spacing(scene, spread->shape->measure / (double)spread->points);
    double apart = INFINITY;
    double clustered = 0;
    double left = 1;
    for (size_t c = 0; c < layout->cluster_count; c++) {
        const cq_source_cluster *cluster = &layout->clusters[c];
        if (cluster->obstacle == obstacle) {
            const double share = cq_cluster_share(cluster, node.point);
            apart = fmin(apart, cq_distance(node.point, cluster->focus) /
                                    fmin(TAKE_OVER * spacing, cluster->reach));
            clustered += share;
            left *= 1 - share;
        }
    }
    const double share =
        own ? (1 - left) * cq_cluster_share(own, node.point) / fmax(clustered, DBL_MIN) : left;
    const double closeness = fmin(apart, 1);
    const double voice =
        !own ? fmin(apart / SILENCED, 1) : (residual ? 1 : fmax(exp(-apart * apart), FAINTEST_ROW));
    return (cq_mfs_node){obstacle,
                         node.point,
                         cq_scale(obstacle->holds_fluid ? -1 : 1, node.normal),
                         cq_scene_spacing(scene, node.measure),
                         share * node.measure,
                         voice * pow(closeness, scene->dimension - 2),
                         closeness};
}

/* With one more, the residual points slide past the others like a vernier. Midpoints alone can all
 * fall on zeros of the misfit, which oscillates with the sources' spacing. */
static size_t spread_count(const cq_mfs_layout *layout, size_t obstacle, bool residual) {
    const cq_scene *scene = layout->scene;
    const cq_wall *wall = &scene->obstacles[obstacle].wall;
    const size_t points = layout->spreads[obstacle].points;
    const bool bubble = wall->kind == CQ_FLUID && wall->density < 1;
    const bool leaks = bubble || (scene->interior && !cq_scene_is_soft(scene));
    return residual ? (leaks && scene->dimension == 3 ? FINER_FOR_FLUX : 1) * points + 1 : points;
}

cq_status cq_mfs_nodes(cq_pool *pool, const cq_mfs_layout *layout, bool residual, size_t *count,
                       cq_mfs_node **nodes, cq_error *error) {
    CQ_SCRATCH(scratch);
    const cq_scene *scene = layout->scene;
    *count = 0;
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        *count += spread_count(layout, i, residual);
    }
    for (size_t c = 0; c < layout->cluster_count; c++) {
        *count += cq_cluster_node_count(&layout->clusters[c], residual);
    }
    cq_boundary_node *plain;
    CQ_ALLOCATE(&scratch, plain, *count, error);
    CQ_ALLOCATE(pool, *nodes, *count, error);
    cq_mfs_node *next = *nodes;
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        const cq_spread *spread = &layout->spreads[i];
        const size_t own = spread_count(layout, i, residual);
        spread->shape->operations->sample(spread->shape, own, residual, plain);
        for (size_t j = 0; j < own; j++) {
            *next++ = weigh(layout, &scene->obstacles[i], NULL, residual, plain[j]);
        }
    }
    for (size_t c = 0; c < layout->cluster_count; c++) {
        const cq_source_cluster *cluster = &layout->clusters[c];
        CQ_TRY(cq_cluster_nodes(cluster, residual, plain, error));
        for (size_t j = 0; j < cq_cluster_node_count(cluster, residual); j++) {
            *next++ = weigh(layout, cluster->obstacle, cluster, residual, plain[j]);
        }
    }
    return CQWAVE_OK;
}
