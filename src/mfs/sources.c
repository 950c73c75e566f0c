#include "mfs/sources.h"

/* Lowers `*gap` to the least depth of the obstacle's spread sources. */
static cq_status spread_sources(const cq_mfs_layout *layout, size_t obstacle, cq_vec *sources,
                                double *gap, cq_error *error) {
    cq_mfs_spread_sources(layout, obstacle, sources);
    for (size_t j = 0; j < layout->spreads[obstacle].sources; j++) {
        const double clearance = cq_scene_clearance(layout->scene, sources[j], NULL);
        if (!(clearance < 0)) {
            return CQ_BAD_INPUT(error, "%.10g puts a source of obstacle '%s' %s; use a value %s 1",
                                layout->sizes.source_radius,
                                layout->scene->obstacles[obstacle].name,
                                clearance == 0 ? "on a boundary" : "in the fluid",
                                clearance == 0 ? "further from" : "nearer to");
        }
        *gap = fmin(*gap, -clearance);
    }
    return CQWAVE_OK;
}

cq_status cq_sources_create(cq_pool *pool, const cq_mfs_layout *layout, const cq_basis **basis,
                            cq_error *error) {
    CQ_SCRATCH(scratch);
    const size_t count = layout->source_count;
    cq_vec *sources;
    double gap = INFINITY;
    double unresolved = 0;
    size_t first = 0;
    CQ_ALLOCATE(&scratch, sources, count, error);
    for (size_t i = 0; i < layout->scene->obstacle_count; first += layout->spreads[i++].sources) {
        CQ_TRY(spread_sources(layout, i, sources + first, &gap, error));
    }
    for (size_t c = 0; c < layout->cluster_count; first += layout->clusters[c++].sources) {
        const cq_cluster *cluster = &layout->clusters[c];
        cq_cluster_sources(cluster, sources + first);
        gap = fmin(gap, cq_distance(cluster->focus, cluster->foot));
        unresolved = fmax(unresolved, cq_cluster_unresolved(cluster));
    }
    cq_basis *made;
    cq_box *supports;
    double *measures;
    double *depths;
    cq_trace *values;
    CQ_ALLOCATE(pool, made, 1, error);
    CQ_ALLOCATE(pool, supports, count, error);
    CQ_ALLOCATE(pool, measures, count, error);
    CQ_ALLOCATE(pool, depths, count, error);
    CQ_ALLOCATE(pool, values, count, error);
    for (size_t j = 0; j < count; j++) {
        supports[j] = (cq_box){sources[j], sources[j]};
        measures[j] = 1;
        depths[j] = -cq_scene_clearance(layout->scene, sources[j], NULL);
        values[j] = cq_value_at(sources[j]);
    }
    *made = (cq_basis){count,
                       supports,
                       measures,
                       {count, 1, .traces = values},
                       .source_gap = gap,
                       .depths = depths,
                       .wall_offset = unresolved};
    *basis = made;
    return CQWAVE_OK;
}
