#include "mfs/sources.h"

/* How far a point lies out of a body's fluid, or with null out of the outer one. */
static double depth_of(const cq_scene *scene, const cq_obstacle *body, cq_vec point) {
    return body ? body->shape->operations->signed_distance(body->shape, point)
                : -cq_scene_clearance(scene, point, NULL);
}

/* Lowers `*gap` to the least depth of the obstacle's spread sources. */
static cq_status spread_sources(const cq_mfs_layout *layout, size_t obstacle,
                                const cq_obstacle *body, cq_vec *sources, double *gap,
                                cq_error *error) {
    cq_mfs_spread_sources(layout, obstacle, body != NULL, sources);
    for (size_t j = 0; j < layout->spreads[obstacle].sources; j++) {
        const double depth = depth_of(layout->scene, body, sources[j]);
        if (!(depth > 0)) {
            return CQ_BAD_INPUT(error, "%.10g puts a source of obstacle '%s' %s; use a value %s 1",
                                layout->sizes.source_radius,
                                layout->scene->obstacles[obstacle].name,
                                depth == 0 ? "on a boundary" : "in the fluid",
                                depth == 0 ? "further from" : "nearer to");
        }
        *gap = fmin(*gap, depth);
    }
    return CQWAVE_OK;
}

/* Puts a medium's sources from `places` on, and notes their count and their gap. */
static cq_status place_medium(const cq_mfs_layout *layout, cq_medium *medium, cq_vec *places,
                              cq_error *error) {
    const cq_obstacle *body = medium->body;
    cq_basis *basis = &medium->basis;
    basis->source_gap = INFINITY;
    for (size_t i = 0; i < layout->scene->obstacle_count; i++) {
        if (!body || body == &layout->scene->obstacles[i]) {
            CQ_TRY(
                spread_sources(layout, i, body, places + basis->count, &basis->source_gap, error));
            basis->count += layout->spreads[i].sources;
        }
    }
    for (size_t c = 0; c < layout->cluster_count; c++) {
        const cq_source_cluster *cluster = &layout->clusters[c];
        if (!body || body == cluster->obstacle) {
            cq_cluster_sources(cluster, body != NULL, places + basis->count);
            basis->source_gap = fmin(basis->source_gap, cq_distance(cluster->focus, cluster->foot));
            basis->count += cluster->sources;
        }
    }
    return CQWAVE_OK;
}

typedef struct placement {
    size_t medium_count;
    cq_medium *media;
    cq_vec *places;
} placement;

static cq_status place_all(cq_pool *pool, const cq_mfs_layout *layout, placement *all,
                           cq_error *error) {
    const cq_scene *scene = layout->scene;
    CQ_ALLOCATE(pool, all->media, 1 + scene->obstacle_count, error);
    CQ_ALLOCATE(pool, all->places, layout->source_count, error);
    all->media[0].image_sign = cq_image_sign(scene);
    all->medium_count = 1;
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        if (scene->obstacles[i].wall.kind == CQ_FLUID) {
            all->media[all->medium_count++].body = &scene->obstacles[i];
        }
    }
    for (size_t m = 0, first = 0; m < all->medium_count; first += all->media[m++].basis.count) {
        all->media[m].first = first;
        CQ_TRY(place_medium(layout, &all->media[m], all->places + first, error));
    }
    return CQWAVE_OK;
}

cq_status cq_sources_check(const cq_mfs_layout *layout, cq_error *error) {
    CQ_SCRATCH(scratch);
    placement all;
    return place_all(&scratch, layout, &all, error);
}

static double unresolved_by_clusters(const cq_mfs_layout *layout, double typical_frequency) {
    double unresolved = 0;
    for (size_t c = 0; c < layout->cluster_count; c++) {
        const cq_source_cluster *cluster = &layout->clusters[c];
        const cq_complex admittance =
            cq_wall_admittance(&cluster->obstacle->wall, typical_frequency);
        unresolved = fmax(unresolved, cq_cluster_unresolved(cluster, cabs(admittance)));
    }
    return unresolved;
}

/* Makes the basis of all the sources, and lets that of each medium be a part of it. */
static cq_status describe(cq_pool *pool, const cq_mfs_layout *layout, const placement *all,
                          cq_basis *whole, cq_error *error) {
    const cq_scene *scene = layout->scene;
    const size_t count = layout->source_count;
    cq_box *supports;
    double *measures;
    double *depths;
    cq_trace *values;
    CQ_ALLOCATE(pool, supports, count, error);
    CQ_ALLOCATE(pool, measures, count, error);
    CQ_ALLOCATE(pool, depths, count, error);
    CQ_ALLOCATE(pool, values, count, error);
    for (size_t m = 0; m < all->medium_count; m++) {
        const cq_obstacle *body = all->media[m].body;
        const double slowness = body ? scene->wave_speed / body->wall.wave_speed : 1;
        const size_t first = all->media[m].first;
        cq_basis *part = &all->media[m].basis;
        for (size_t j = first; j < first + part->count; j++) {
            supports[j] = (cq_box){all->places[j], all->places[j]};
            measures[j] = 1;
            depths[j] = slowness * depth_of(scene, body, all->places[j]);
            values[j] = cq_value_at(all->places[j]);
        }
        part->supports = supports + first;
        part->measures = measures + first;
        part->depths = depths + first;
        part->means = (cq_functionals){part->count, 1, .traces = values + first};
    }
    *whole = all->media[0].basis;
    whole->count = whole->means.count = count;
    return CQWAVE_OK;
}

cq_status cq_sources_create(cq_pool *pool, const cq_mfs_layout *layout, double typical_frequency,
                            cq_kernel *kernel, const cq_sources **sources, cq_error *error) {
    placement all;
    cq_sources *made;
    CQ_TRY(place_all(pool, layout, &all, error));
    CQ_ALLOCATE(pool, made, 1, error);
    *made = (cq_sources){layout->scene, .medium_count = all.medium_count, .media = all.media};
    CQ_TRY(describe(pool, layout, &all, &made->basis, error));
    made->basis.wall_offset = unresolved_by_clusters(layout, typical_frequency);
    all.media[0].kernel = kernel;
    for (size_t m = 1; m < all.medium_count; m++) {
        CQ_TRY(cq_kernel_create(pool, layout->scene->dimension, all.media[m].body->wall.wave_speed,
                                &all.media[m].kernel, error));
    }
    *sources = made;
    return CQWAVE_OK;
}
