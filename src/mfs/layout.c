#include "mfs/layout.h"

#include <assert.h>

/* Clusters have all that they can use once each obstacle has this many spread sources, by
 * dimension. Until then they grow in proportion. */
static const double AMPLE_SPREAD[] = {[2] = 60, [3] = 400};

/* Times the spread sources, for all clusters together. */
#define MOST_CLUSTERED 2.5

/* A cluster reaches as deep as the spread sources, and this many of their spacings at least. An
 * image that lies deeper is no hindrance to them. */
static const double LEAST_REACH[] = {[2] = 8, [3] = 5};

/* Of the distance at which they would cross over, for the sources outside a fluid body. */
#define OUTER_SHARE_OF_LIMIT 0.75

static double depth_limit(const cq_obstacle *obstacle) {
    return obstacle->holds_fluid ? log(obstacle->shape->outer_radius_limit)
                                 : -log(obstacle->shape->inner_radius_limit);
}

double cq_mfs_depth_limit(const cq_scene *scene) {
    double limit = INFINITY;
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        limit = fmin(limit, depth_limit(&scene->obstacles[i]));
    }
    return limit;
}

static cq_status check_depth(const cq_scene *scene, double radius, cq_error *error) {
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        const double limit = depth_limit(&scene->obstacles[i]);
        if (fabs(log(radius)) >= limit) {
            return CQ_BAD_INPUT(error,
                                "%g puts the sources of obstacle '%s' too far from its boundary, "
                                "where they cross over; use a value between %.4g and 1",
                                radius, scene->obstacles[i].name,
                                exp(scene->interior ? limit : -limit));
        }
    }
    return CQWAVE_OK;
}

/* Even a small obstacle needs sources to match its shape, so each gets half an equal share. */
static cq_status spread(cq_mfs_layout *layout, cq_error *error) {
    CQ_SCRATCH(scratch);
    const size_t sources = layout->sizes.sources;
    const size_t points = layout->sizes.points;
    const size_t count = layout->scene->obstacle_count;
    assert(count > 0 && sources >= count && points >= sources);
    double *measures;
    size_t *shares;
    size_t *extra_points;
    CQ_ALLOCATE(&scratch, measures, count, error);
    CQ_ALLOCATE(&scratch, shares, count, error);
    CQ_ALLOCATE(&scratch, extra_points, count, error);
    for (size_t i = 0; i < count; i++) {
        measures[i] = cq_mfs_acoustic_measure(layout->scene, &layout->scene->obstacles[i]);
    }
    cq_apportion(sources, cq_max(1, sources / (2 * count)), count, measures, shares);
    cq_apportion(points - sources, (points - sources) / (2 * count), count, measures, extra_points);
    for (size_t i = 0; i < count; i++) {
        const cq_shape *shape = layout->scene->obstacles[i].shape;
        layout->spreads[i] =
            (cq_spread){shape->graded && !layout->sizes.ungraded ? shape->graded : shape, shares[i],
                        shares[i] + extra_points[i]};
        layout->source_count += cq_mfs_side_count(&layout->scene->obstacles[i]) * shares[i];
    }
    return CQWAVE_OK;
}

void cq_mfs_spread_sources(const cq_mfs_layout *layout, size_t obstacle, bool inner,
                           cq_vec *sources) {
    /* A body that stands in a room has its sources inside, as deep as the wall's are outside. */
    const bool reversed =
        layout->scene->interior && !layout->scene->obstacles[obstacle].holds_fluid;
    const double radius = reversed ? 1 / layout->sizes.source_radius : layout->sizes.source_radius;
    const cq_spread *own = &layout->spreads[obstacle];
    /* Each field is singular at the mirror images of the other's singularities. */
    const double mirrored =
        fmin(1 / radius, pow(own->shape->outer_radius_limit, OUTER_SHARE_OF_LIMIT));
    own->shape->operations->place_sources(own->shape, own->sources, inner ? mirrored : radius,
                                          sources);
}

/* How deep the spread sources lie under the point of the wall that is nearest to a focus. */
static double depth_under(const cq_spread *own, const cq_vec *sources, cq_vec focus) {
    cq_boundary_node foot;
    own->shape->operations->chart(own->shape, focus, 1, &(cq_vec){0, 0, 0}, &foot);
    double depth = INFINITY;
    for (size_t j = 0; j < own->sources; j++) {
        depth = fmin(depth, cq_distance(sources[j], foot.point));
    }
    return depth;
}

static cq_status find_clusters(cq_pool *pool, cq_mfs_layout *layout, cq_foci foci,
                               cq_error *error) {
    CQ_SCRATCH(scratch);
    const cq_scene *scene = layout->scene;
    size_t capacity = 0;
    cq_vec *sources;
    CQ_ALLOCATE(&scratch, sources, layout->sizes.sources, error);
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        const cq_spread *own = &layout->spreads[i];
        const double spacing = cq_scene_spacing(scene, own->shape->measure / (double)own->sources);
        cq_mfs_spread_sources(layout, i, false, sources);
        for (size_t f = 0; f < foci.count; f++) {
            const double depth = depth_under(own, sources, foci.points[f]);
            CQ_RESERVE(pool, layout->clusters, capacity, layout->cluster_count + 1, error);
            layout->cluster_count +=
                cq_cluster_fit(scene, &scene->obstacles[i], foci.points[f],
                               fmax(depth, LEAST_REACH[scene->dimension] * spacing),
                               &layout->clusters[layout->cluster_count]);
        }
    }
    return CQWAVE_OK;
}

static void size_clusters(cq_mfs_layout *layout) {
    const cq_scene *scene = layout->scene;
    const cq_space_sizes sizes = layout->sizes;
    double wanted = 0;
    for (size_t c = 0; c < layout->cluster_count; c++) {
        wanted += cq_cluster_most_sources(&layout->clusters[c]);
    }
    const double ample = fmax(AMPLE_SPREAD[scene->dimension] * (double)scene->obstacle_count,
                              wanted / MOST_CLUSTERED);
    const double share = fmin((double)sizes.sources / ample, 1);
    for (size_t c = 0; c < layout->cluster_count; c++) {
        cq_source_cluster *cluster = &layout->clusters[c];
        const size_t own = cq_max((size_t)(share * cq_cluster_most_sources(cluster)), 1);
        cq_cluster_size(cluster, own, own * sizes.points / sizes.sources);
        layout->source_count += cq_mfs_side_count(cluster->obstacle) * own;
    }
}

cq_status cq_mfs_layout_create(cq_pool *pool, const cq_problem *problem, cq_space_sizes sizes,
                               cq_mfs_layout *layout, cq_error *error) {
    const cq_foci foci = cq_foci_for(problem, sizes);
    *layout = (cq_mfs_layout){&problem->scene, .sizes = sizes};
    CQ_TRY(check_depth(layout->scene, sizes.source_radius, error));
    CQ_ALLOCATE(pool, layout->spreads, layout->scene->obstacle_count, error);
    CQ_TRY(spread(layout, error));
    if (foci.count == 0) {
        return CQWAVE_OK;
    }
    CQ_TRY(find_clusters(pool, layout, foci, error));
    size_clusters(layout);
    return CQWAVE_OK;
}
