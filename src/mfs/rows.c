#include "mfs/rows.h"

typedef struct row_scales {
    const cq_scene *scene;
    double frequency; /* the typical one */
} row_scales;

static double length_in(cq_box bounds, double wave_speed, double frequency) {
    return fmin(cq_box_diagonal(bounds) / 2, wave_speed / frequency);
}

/* `length` is that over which the field varies away from point sources. */
static double slope_weight(const cq_mfs_node *node, double length) {
    return length * node->length_scale * node->field_scale;
}

static cq_trace value_trace(const cq_mfs_node *node, double factor) {
    return (cq_trace){node->point, .value = factor * node->field_scale};
}

static cq_trace slope_trace(const cq_mfs_node *node, double weight) {
    return (cq_trace){node->point, .gradient = cq_scale(weight, node->into_fluid)};
}

static cq_wall_row plain_row(const cq_mfs_node *node, cq_trace trace, double drive) {
    return (cq_wall_row){node, trace, .drive = drive, .likeness = trace};
}

/* It stays of one size from soft to hard. */
static cq_wall_row absorbing_row(row_scales scales, const cq_mfs_node *node, double weight,
                                 double impedance) {
    const double softness = 1 / (1 + impedance);
    const double hardness = impedance * softness;
    cq_trace trace = slope_trace(node, weight * hardness);
    trace.rate = -weight * softness / scales.scene->wave_speed;
    return plain_row(node, trace, weight * hardness);
}

static cq_wall_row lined_row(row_scales scales, const cq_mfs_node *node, double weight) {
    const cq_wall *wall = &node->obstacle->wall;
    const double admittance = fmax(cabs(cq_wall_admittance(wall, scales.frequency)), DBL_EPSILON);
    cq_wall_row row = absorbing_row(scales, node, weight, 1 / admittance);
    row.outer = slope_trace(node, weight);
    row.outer.rate = -weight / scales.scene->wave_speed;
    row.drive = weight;
    row.lining = wall;
    return row;
}

static cq_wall_row first_row(row_scales scales, const cq_mfs_node *node) {
    const cq_scene *scene = scales.scene;
    const cq_wall *wall = &node->obstacle->wall;
    const double weight =
        slope_weight(node, length_in(scene->bounds, scene->wave_speed, scales.frequency));
    cq_wall_row row = plain_row(node, value_trace(node, 1), node->field_scale);
    switch (wall->kind) {
    case CQ_SOFT:
        break;
    case CQ_HARD:
        return plain_row(node, slope_trace(node, weight), weight);
    case CQ_IMPEDANCE:
        return wall->impedance > 0 ? absorbing_row(scales, node, weight, wall->impedance)
                                   : lined_row(scales, node, weight);
    case CQ_FLUID:
        row.inner = value_trace(node, -1);
        row.drive = 0;
        break;
    }
    return row;
}

/* If the fields vary at the rates k outside and k' inside, a jump in the flux makes a field that is
 * smaller by k + k' / density. So scaled, it weighs as a jump in the field does at any contrast. */
static cq_wall_row flux_row(row_scales scales, const cq_mfs_node *node) {
    const cq_wall *wall = &node->obstacle->wall;
    const cq_box bounds = node->obstacle->shape->bounds;
    const double outer = length_in(bounds, scales.scene->wave_speed, scales.frequency);
    const double inner = length_in(bounds, wall->wave_speed, scales.frequency);
    const double weight = slope_weight(node, 1 / (1 / outer + 1 / (inner * wall->density)));
    return (cq_wall_row){node, slope_trace(node, weight),
                         slope_trace(node, -weight / wall->density),
                         .likeness = slope_trace(node, slope_weight(node, outer))};
}

cq_status cq_wall_rows_create(cq_pool *pool, const cq_mfs_layout *layout, bool residual,
                              double typical_frequency, cq_wall_rows *rows, cq_error *error) {
    const row_scales scales = {layout->scene, typical_frequency};
    size_t node_count;
    cq_mfs_node *nodes;
    CQ_TRY(cq_mfs_nodes(pool, layout, residual, &node_count, &nodes, error));
    size_t count = 0;
    for (size_t i = 0; i < node_count; i++) {
        count += cq_mfs_side_count(nodes[i].obstacle);
    }
    cq_wall_row *made;
    CQ_ALLOCATE(pool, made, count, error);
    for (size_t i = 0, second = node_count; i < node_count; i++) {
        made[i] = first_row(scales, &nodes[i]);
        if (nodes[i].obstacle->wall.kind == CQ_FLUID) {
            made[second++] = flux_row(scales, &nodes[i]);
        }
    }
    *rows = (cq_wall_rows){count, made, node_count};
    return CQWAVE_OK;
}
