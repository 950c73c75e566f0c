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

cq_status cq_store_first_points(cq_store *store, const char *path, int dimension,
                                cq_functionals functionals) {
    CQ_SCRATCH(scratch);
    cq_vec *points;
    CQ_STORE_ALLOCATE(store, &scratch, points, functionals.count);
    for (size_t i = 0; i < functionals.count; i++) {
        points[i] = functionals.traces[i * functionals.width].point;
    }
    return cq_store_points(store, path, functionals.count, dimension, points);
}

static cq_status store_panels(cq_store *store, const cq_basis *basis, const cq_picture *picture) {
    CQ_SCRATCH(scratch);
    const size_t count = picture->points.shape[0], corners = picture->cells.shape[1];
    cq_vec *vertices;
    int32_t *indices;
    CQ_STORE_ALLOCATE(store, &scratch, vertices, count);
    CQ_STORE_ALLOCATE(store, &scratch, indices, count);
    for (size_t i = 0; i < count; i++) {
        vertices[i] = basis->panels[i / corners].corners[i % corners];
        indices[i] = (int32_t)i;
    }
    CQ_TRY(cq_store_whole(store, picture->points, vertices));
    return cq_store_whole(store, picture->cells, indices);
}

static cq_status store_surface(cq_store *store, const cq_result *result, cq_picture *picture) {
    const cq_basis *basis = result->discrete->equation->basis;
    const size_t count = basis->panel_count;
    const size_t corners = (size_t)result->discrete->problem->scene.dimension;
    *picture = (cq_picture){.group = "/surface",
                            .points = {"/geometry/vertices", CQ_REAL, 2, {count * corners, 3}},
                            .cells = {"/geometry/panels", CQ_INDEX, 2, {count, corners}},
                            .time_count = result->surface.time_count,
                            .times = result->surface.times,
                            .field_count = CQ_COUNT_OF(FIELDS),
                            .fields = FIELDS,
                            .frame = {NULL, CQ_REAL, 1, {count}},
                            .on_cells = true};
    CQ_TRY(store_panels(store, basis, picture));
    CQ_TRY(cq_store_whole(store, (cq_array){"/surface/times", CQ_REAL, 1, {picture->time_count}},
                          picture->times));
    for (size_t time = 0; time < picture->time_count; time++) {
        const cq_frame_path path = cq_frame_of(picture->group, FIELDS[0], time);
        CQ_TRY(cq_store_whole(store, (cq_array){path.text, CQ_REAL, 1, {count}},
                              result->surface.density + time * count));
    }
    return CQWAVE_OK;
}

static cq_status store_high_order(cq_store *store, const cq_space_sizes *sizes) {
    CQ_SCRATCH(scratch);
    const size_t count = sizes->high_order.count;
    uint64_t *sides, *degrees;
    double *spans;
    CQ_STORE_ALLOCATE(store, &scratch, sides, count);
    CQ_STORE_ALLOCATE(store, &scratch, degrees, count);
    CQ_STORE_ALLOCATE(store, &scratch, spans, 2 * count);
    for (size_t i = 0; i < count; i++) {
        const cq_graded_panel *panel = &sizes->high_order.items[i];
        sides[i] = panel->side;
        degrees[i] = panel->degree;
        spans[2 * i] = panel->from;
        spans[2 * i + 1] = panel->to;
    }
    CQ_TRY(cq_store_whole(store, (cq_array){"/geometry/high_order/sides", CQ_UNSIGNED, 1, {count}},
                          sides));
    CQ_TRY(cq_store_whole(
        store, (cq_array){"/geometry/high_order/degrees", CQ_UNSIGNED, 1, {count}}, degrees));
    return cq_store_whole(store, (cq_array){"/geometry/high_order/spans", CQ_REAL, 2, {count, 2}},
                          spans);
}

cq_status cq_store_geometry(cq_store *store, const cq_result *result, cq_picture *picture) {
    const cq_scene *scene = &result->discrete->problem->scene;
    const cq_space_sizes *sizes = &result->discrete->choice.sizes;
    const cq_attribute attributes[] = {
        cq_integer_attribute("dimension", scene->dimension),
        cq_text_attribute("side", scene->interior ? "interior" : "exterior"),
        cq_real_attribute("wave_speed", scene->wave_speed),
        cq_count_attribute("point_count", sizes->points),
        cq_count_attribute("source_count", sizes->sources),
        cq_real_attribute("source_radius", sizes->source_radius),
        cq_count_attribute("panel_count", sizes->panels),
        cq_integer_attribute("graded", !sizes->ungraded),
        cq_integer_attribute("even_edges", sizes->even_edges),
        cq_count_attribute("high_order_count", sizes->high_order.count),
        cq_count_attribute("asked_order", sizes->order),
        cq_count_attribute("asked_panels", sizes->asked_panels),
    };
    CQ_TRY(cq_store_attributes(store, "/geometry", CQ_COUNT_OF(attributes), attributes));
    CQ_TRY(store_obstacles(store, scene));
    CQ_TRY(sizes->high_order.count > 0 ? store_high_order(store, sizes) : CQWAVE_OK);
    const cq_equation *equation = result->discrete->equation;
    if (equation->basis->panels) {
        CQ_TRY(store_surface(store, result, picture));
        return cq_store_sites(store, result, picture);
    }
    CQ_TRY(cq_store_sites(store, result, picture));
    cq_functionals points = equation->data;
    points.count -= equation->repeated_points;
    CQ_TRY(cq_store_first_points(store, "/geometry/points", scene->dimension, points));
    return cq_store_first_points(store, "/geometry/sources", scene->dimension,
                                 equation->basis->means);
}
