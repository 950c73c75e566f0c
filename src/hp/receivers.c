#include "hp/receivers.h"

#include "problem/data.h"

/* So many on each face, at this share of the scene's size from the wall. */
enum { STAND_INS = 64 };
#define STAND_IN_GAP 0.01

enum { PIXEL_SAMPLES = 16 }; /* along a piece: about one for each wave of its highest degree */

cq_status cq_hp_receivers_create(cq_pool *pool, const cq_problem *problem, bool for_later,
                                 cq_hp_receivers *receivers, cq_error *error) {
    CQ_SCRATCH(scratch);
    const cq_scene *scene = &problem->scene;
    *receivers = (cq_hp_receivers){.problem = problem};
    if (!(for_later && problem->store_density) &&
        problem->probe_count + problem->snapshots.time_count + problem->direction_count > 0) {
        return CQWAVE_OK;
    }
    size_t count = STAND_INS;
    cq_boundary_node *nodes;
    CQ_TRY(cq_spread_nodes(&scratch, scene, &count, &nodes, error));
    CQ_ALLOCATE(pool, receivers->stand_ins, 2 * count, error);
    for (size_t i = 0; i < 2 * count; i++) {
        const double gap = (i % 2 ? -STAND_IN_GAP : STAND_IN_GAP) * cq_box_diagonal(scene->bounds);
        const cq_vec point = cq_add(nodes[i / 2].point, cq_scale(gap, nodes[i / 2].normal));
        if (cq_pixel_is_in_fluid(problem, point)) {
            receivers->stand_ins[receivers->stand_in_count++] = point;
        }
    }
    return CQWAVE_OK;
}

static bool needs_panels(const cq_problem *problem, cq_vec point, bool is_pixel) {
    const cq_obstacle *nearest;
    return (cq_scene_clearance(&problem->scene, point, &nearest) != 0 ||
            cq_wall_of(cq_site_near(nearest, point))->kind != CQ_SOFT) &&
           (!is_pixel || cq_pixel_is_in_fluid(problem, point));
}

static inline void consider(const cq_problem *problem, const cq_piece *piece, cq_vec point,
                            bool is_pixel, cq_nearest_receivers *found) {
    const cq_complex z = cq_plane_point(point);
    const double distances = cq_plane_norm(z - piece->start) + cq_plane_norm(z - piece->end);
    if (distances >= found->distances[1] || z == cq_plane_point(found->points[0]) ||
        !needs_panels(problem, point, is_pixel)) {
        return;
    }
    const size_t place = distances >= found->distances[0];
    found->points[1] = found->points[0];
    found->distances[1] = found->distances[0];
    found->points[place] = point;
    found->distances[place] = distances;
}

/* A pixel on the wall may need nothing, so the cell is taken with those round it. */
static void consider_pixels(const cq_problem *problem, const cq_piece *piece, cq_vec near,
                            cq_nearest_receivers *found) {
    const cq_snapshot_grid *grid = &problem->snapshots;
    double column;
    double row;
    cq_snapshot_place(grid, near, &column, &row);
    for (int pixel = 0; pixel < 9; pixel++) {
        const int across = pixel % 3 - 1;
        const int up = pixel / 3 - 1;
        const double i = cq_clamp(round(column) + across, 0, (double)grid->column_count - 1);
        const double j = cq_clamp(round(row) + up, 0, (double)grid->row_count - 1);
        consider(problem, piece, cq_snapshot_point(grid, (size_t)i, (size_t)j), true, found);
    }
}

cq_nearest_receivers cq_receivers_near(const cq_hp_receivers *receivers, const cq_piece *piece) {
    const cq_problem *problem = receivers->problem;
    cq_nearest_receivers found = {{{INFINITY, 0, 0}, {INFINITY, 0, 0}}, {INFINITY, INFINITY}};
    for (size_t i = 0; i < problem->probe_count; i++) {
        consider(problem, piece, problem->probes[i], false, &found);
    }
    for (size_t i = 0; i < receivers->stand_in_count; i++) {
        consider(problem, piece, receivers->stand_ins[i], false, &found);
    }
    for (size_t i = 0; problem->snapshots.time_count > 0 && i <= PIXEL_SAMPLES; i++) {
        consider_pixels(problem, piece,
                        cq_plane_vec(cq_piece_point(piece, (double)i / PIXEL_SAMPLES)), &found);
    }
    return found;
}
