/* /geometry, and the density on the panels in /surface. */
#include "result/pictures.h"

enum { OUTLINE_POINTS = 512 };

static const char *const FIELDS[] = {"density"};

static cq_status store_outlines(cq_store *store, const cq_scene *scene) {
    CQ_SCRATCH(scratch);
    const size_t width = (size_t)scene->dimension;
    const cq_share own = cq_share_of(scene->obstacle_count, store->ranks, store->rank);
    cq_boundary_node *nodes;
    double *outlines;
    CQ_STORE_ALLOCATE(store, &scratch, nodes, OUTLINE_POINTS);
    CQ_STORE_ALLOCATE(store, &scratch, outlines, own.count * OUTLINE_POINTS * width);
    for (size_t i = 0; i < own.count; i++) {
        const cq_shape *shape = scene->obstacles[own.first + i].shape;
        shape->operations->sample(shape, OUTLINE_POINTS, false, nodes);
        for (size_t node = 0; node < OUTLINE_POINTS; node++) {
            memcpy(outlines + (i * OUTLINE_POINTS + node) * width, &nodes[node].point,
                   width * sizeof(double));
        }
    }
    const cq_array array = {
        "/geometry/outlines", CQ_REAL, 3, {scene->obstacle_count, OUTLINE_POINTS, width}};
    return cq_store_rows(store, array, own, outlines);
}

static cq_status store_obstacles(cq_store *store, const cq_scene *scene) {
    CQ_SCRATCH(scratch);
    const size_t count = scene->obstacle_count;
    const char **names;
    unsigned char *closed, *holds_fluid;
    CQ_STORE_ALLOCATE(store, &scratch, names, count);
    CQ_STORE_ALLOCATE(store, &scratch, closed, count);
    CQ_STORE_ALLOCATE(store, &scratch, holds_fluid, count);
    for (size_t i = 0; i < count; i++) {
        names[i] = scene->obstacles[i].name;
        closed[i] = scene->obstacles[i].shape->closed;
        holds_fluid[i] = scene->obstacles[i].holds_fluid;
    }
    CQ_TRY(cq_store_lines(store, "/geometry", "obstacles", count, names));
    CQ_TRY(cq_store_whole(store, (cq_array){"/geometry/closed", CQ_FLAG, 1, {count}}, closed));
    CQ_TRY(cq_store_whole(store, (cq_array){"/geometry/holds_fluid", CQ_FLAG, 1, {count}},
                          holds_fluid));
    return store_outlines(store, scene);
}

static cq_status store_points_and_sources(cq_store *store, const cq_space *space, int dimension) {
    CQ_SCRATCH(scratch);
    cq_vec *points;
    CQ_STORE_ALLOCATE(store, &scratch, points, cq_max(space->row_count, space->unknown_count));
    for (size_t i = 0; i < space->row_count; i++) {
        points[i] = space->row_traces[i * space->traces_per_row].point;
    }
    CQ_TRY(cq_store_points(store, "/geometry/points", space->row_count, dimension, points));
    cq_unknown_places(space, points);
    return cq_store_points(store, "/geometry/sources", space->unknown_count, dimension, points);
}

static cq_status store_panels(cq_store *store, const cq_space *space, const cq_picture *picture) {
    CQ_SCRATCH(scratch);
    const size_t count = picture->points.shape[0], corners = picture->cells.shape[1];
    cq_vec *vertices;
    int32_t *indices;
    CQ_STORE_ALLOCATE(store, &scratch, vertices, count);
    CQ_STORE_ALLOCATE(store, &scratch, indices, count);
    for (size_t i = 0; i < count; i++) {
        vertices[i] = space->panels[i / corners].corners[i % corners];
        indices[i] = (int32_t)i;
    }
    CQ_TRY(cq_store_whole(store, picture->points, vertices));
    return cq_store_whole(store, picture->cells, indices);
}

static cq_status store_surface(cq_store *store, const cq_result *result, cq_picture *picture) {
    const size_t count = result->space->unknown_count;
    const size_t corners = (size_t)result->problem->scene.dimension;
    *picture = (cq_picture){.group = "/surface",
                            .points = {"/geometry/vertices", CQ_REAL, 2, {count * corners, 3}},
                            .cells = {"/geometry/panels", CQ_INDEX, 2, {count, corners}},
                            .time_count = result->surface_time_count,
                            .times = result->surface_times,
                            .field_count = CQ_COUNT_OF(FIELDS),
                            .fields = FIELDS,
                            .frame = {NULL, CQ_REAL, 1, {count}},
                            .on_cells = true};
    CQ_TRY(store_panels(store, result->space, picture));
    CQ_TRY(cq_store_whole(store, (cq_array){"/surface/times", CQ_REAL, 1, {picture->time_count}},
                          picture->times));
    for (size_t time = 0; time < picture->time_count; time++) {
        const cq_frame_path path = cq_frame_of(picture->group, FIELDS[0], time);
        CQ_TRY(cq_store_whole(store, (cq_array){path.text, CQ_REAL, 1, {count}},
                              result->surface_density + time * count));
    }
    return CQWAVE_OK;
}

cq_status cq_store_geometry(cq_store *store, const cq_result *result, cq_picture *picture) {
    const cq_scene *scene = &result->problem->scene;
    const cq_space_sizes *sizes = &result->problem->sizes;
    const cq_attribute attributes[] = {
        cq_integer_attribute("dimension", scene->dimension),
        cq_text_attribute("side", scene->interior ? "interior" : "exterior"),
        cq_real_attribute("wave_speed", scene->wave_speed),
        cq_count_attribute("point_count", sizes->points),
        cq_count_attribute("source_count", sizes->sources),
        cq_real_attribute("source_radius", sizes->source_radius),
        cq_count_attribute("panel_count", sizes->panels),
    };
    CQ_TRY(cq_store_attributes(store, "/geometry", CQ_COUNT_OF(attributes), attributes));
    CQ_TRY(store_obstacles(store, scene));
    return result->space->panels ? store_surface(store, result, picture)
                                 : store_points_and_sources(store, result->space, scene->dimension);
}
