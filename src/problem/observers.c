#include "problem/observers.h"

#include "geometry/indices.h"

/* Errors in space are largest near a boundary and dispersion far from it, so these many of the
 * observed probes are kept for each. */
enum { NEAREST = 8, FARTHEST = 4, MOST_CLOSE_PROBES = 4096 };

enum { MOST_INNER = 8 }; /* and these many for the probes in fluid bodies, whose field is apart */

enum { OFF_BOUNDARY = 12, PIXELS_A_SIDE = 3, MOST_PIXELS_BY_SOURCES = 3, MOST_INNER_PIXELS = 2 };

/* Of the scene's size: about as near a wall as a picture shows. */
#define OFFSET 0.05

#define ON_SOURCE 1e-11 /* of the coordinates' size; over what counts as on a wall */

double cq_spreading(const cq_scene *scene, double clearance) {
    const double radius = CQ_RADIUS_SHARE * cq_box_diagonal(scene->bounds);
    return scene->interior ? 1 : pow(radius / (radius + clearance), (scene->dimension - 1) / 2.0);
}

double cq_share_of_whole(const cq_scene *scene, const cq_observers *observers,
                         const cq_driver *driver) {
    const double radius = cq_driver_radius(scene, driver);
    double share = 0;
    for (size_t w = 0; w < observers->count; w++) {
        const cq_observer *at = &observers->at[w];
        const double distance =
            fmax(cq_box_gap(driver->bounds, (cq_box){at->point, at->point}), at->clearance);
        const double ratio = w < observers->point_count ? radius / (radius + distance) : radius;
        share = fmax(share, pow(ratio, (scene->dimension - 1) / 2.0) / at->spreading);
    }
    return fmin(share, 1);
}

/* In a fluid body nothing spreads, and the clearance is no more than the outer sound's way in the
 * time that the inner takes. */
static void add(const cq_scene *scene, cq_vec point, cq_observers *observers) {
    const cq_obstacle *body = cq_scene_fluid_body_at(scene, point);
    const double clearance = cq_scene_clearance(scene, point, NULL);
    const double outside = fmax(clearance, 0);
    const double inside =
        body ? -clearance * fmin(scene->wave_speed / body->wall.wave_speed, 1) : 0;
    observers->at[observers->count++] =
        (cq_observer){point, outside + inside, cq_spreading(scene, outside)};
}

static void choose_inner_probes(const cq_problem *problem, cq_observers *observers) {
    const cq_scene *scene = &problem->scene;
    size_t count = 0;
    for (size_t i = 0; i < problem->probe_count; i++) {
        count += cq_scene_fluid_body_at(scene, problem->probes[i]) != NULL;
    }
    const size_t stride = cq_divide_up(count, MOST_INNER);
    for (size_t i = 0, met = 0; met < count; i++) {
        if (cq_scene_fluid_body_at(scene, problem->probes[i]) && met++ % stride == 0) {
            add(scene, problem->probes[i], observers);
        }
    }
}

static cq_status choose_among_probes(cq_pool *pool, const cq_problem *problem,
                                     cq_observers *observers, cq_error *error) {
    CQ_SCRATCH(scratch);
    const size_t count = problem->probe_count;
    const bool all = count <= CQ_OBSERVED_PROBES;
    if (!all) {
        choose_inner_probes(problem, observers);
    }
    const size_t spread = all ? count : CQ_OBSERVED_PROBES - NEAREST - FARTHEST - observers->count;
    for (size_t i = 0; i < spread; i++) {
        add(&problem->scene, problem->probes[i * count / spread], observers);
    }
    if (all) {
        return CQWAVE_OK;
    }
    cq_ranked *ranked;
    cq_box *close;
    const size_t close_count = cq_min(count, MOST_CLOSE_PROBES);
    CQ_ALLOCATE(&scratch, ranked, count, error);
    CQ_ALLOCATE(&scratch, close, close_count, error);
    for (size_t i = 0; i < count; i++) {
        ranked[i] =
            (cq_ranked){fabs(cq_scene_clearance(&problem->scene, problem->probes[i], NULL)), i};
    }
    cq_ranked_sort(ranked, count);
    for (size_t i = 0; i < close_count; i++) {
        close[i].low = close[i].high = problem->probes[ranked[i].index];
    }
    CQ_TRY(cq_box_tree_create(pool, close_count, close, NULL, &observers->close_probes, error));
    for (size_t i = 0; i < NEAREST + FARTHEST; i++) {
        const size_t place = i < NEAREST ? i : count - 1 - (i - NEAREST);
        add(&problem->scene, problem->probes[ranked[place].index], observers);
    }
    return CQWAVE_OK;
}

bool cq_pixel_is_in_fluid(const cq_problem *problem, cq_vec point) {
    const double clearance = cq_scene_clearance(&problem->scene, point, NULL);
    const double rounding = ON_SOURCE * cq_box_reach(problem->scene.bounds);
    bool on_source = false;
    for (size_t i = 0; clearance == 0 && i < problem->point_sources.count; i++) {
        on_source |= cq_distance(point, problem->point_sources.points[i]) < rounding;
    }
    return (clearance >= 0 || cq_scene_fluid_body_at(&problem->scene, point)) && !on_source &&
           !cq_is_below_ground(&problem->scene, point);
}

/* Many points of a fine mesh lie beside each pixel, so its side is kept. */
static bool is_wet(const cq_problem *problem, signed char *sides, size_t column, size_t row) {
    const cq_snapshot_grid *grid = &problem->snapshots;
    signed char *side = &sides[row * grid->column_count + column];
    if (*side == 0) {
        *side = cq_pixel_is_in_fluid(problem, cq_snapshot_point(grid, column, row)) ? 1 : -1;
    }
    return *side > 0;
}

/* The nearest in the fluid of the four snapshot points round `point`; false if none is. */
static bool find_pixel(const cq_problem *problem, signed char *sides, cq_vec point, cq_vec *pixel) {
    const cq_snapshot_grid *grid = &problem->snapshots;
    double column;
    double row;
    cq_snapshot_place(grid, point, &column, &row);
    double least = INFINITY;
    for (int corner = 0; corner < 4; corner++) {
        const size_t i = (size_t)cq_clamp(column + (corner & 1), 0, (double)grid->column_count - 1);
        const size_t j = (size_t)cq_clamp(row + (corner >> 1), 0, (double)grid->row_count - 1);
        const cq_vec near = cq_snapshot_point(grid, i, j);
        if (cq_distance(near, point) < least && is_wet(problem, sides, i, j)) {
            least = cq_distance(near, point);
            *pixel = near;
        }
    }
    return least < INFINITY;
}

static void add_pixel(const cq_problem *problem, cq_vec wanted, cq_observers *observers) {
    cq_vec pixel;
    if (cq_is_below_ground(&problem->scene, wanted)) {
        wanted = cq_at_height(&problem->scene, wanted, 0);
    }
    if (find_pixel(problem, observers->wet_pixels, wanted, &pixel)) {
        add(&problem->scene, pixel, observers);
    }
}

/* Beside point sources and drivers, and in fluid bodies. Returns how many were sought. */
static size_t choose_special_pixels(const cq_problem *problem, cq_drivers drivers,
                                    cq_observers *observers) {
    const cq_scene *scene = &problem->scene;
    const cq_foci sources = problem->point_sources;
    const size_t by_sources = cq_min(sources.count + drivers.count, MOST_PIXELS_BY_SOURCES);
    for (size_t i = 0; i < by_sources; i++) {
        add_pixel(problem,
                  i < sources.count ? sources.points[i] : drivers.at[i - sources.count].point,
                  observers);
    }
    size_t inner = 0;
    for (size_t i = 0; i < scene->obstacle_count && inner < MOST_INNER_PIXELS; i++) {
        const cq_box box = scene->obstacles[i].shape->bounds;
        if (scene->obstacles[i].wall.kind == CQ_FLUID) {
            add_pixel(problem, cq_scale(0.5, cq_add(box.low, box.high)), observers);
            inner++;
        }
    }
    return by_sources + inner;
}

/* Across the picture, at those places, and beside the boundary. */
static void choose_among_pixels(const cq_problem *problem, cq_drivers drivers, size_t node_count,
                                const cq_boundary_node *nodes, cq_observers *observers) {
    const cq_snapshot_grid *grid = &problem->snapshots;
    const size_t across = (size_t)PIXELS_A_SIDE * PIXELS_A_SIDE;
    for (size_t i = 0; i < across; i++) {
        const size_t column = i % PIXELS_A_SIDE * (grid->column_count - 1) / (PIXELS_A_SIDE - 1);
        const size_t row = i / PIXELS_A_SIDE * (grid->row_count - 1) / (PIXELS_A_SIDE - 1);
        add_pixel(problem, cq_snapshot_point(grid, column, row), observers);
    }
    const size_t by_boundary =
        CQ_OBSERVED_PIXELS - across - choose_special_pixels(problem, drivers, observers);
    for (size_t i = 0; i < by_boundary; i++) {
        add_pixel(problem, nodes[i * node_count / by_boundary].point, observers);
    }
}

static void choose_off_boundary(const cq_scene *scene, size_t node_count,
                                const cq_boundary_node *nodes, cq_observers *observers) {
    const double offset = OFFSET * cq_box_diagonal(scene->bounds);
    for (size_t i = 0; i < OFF_BOUNDARY; i++) {
        const cq_boundary_node node = nodes[i * node_count / OFF_BOUNDARY];
        cq_vec best = node.point;
        for (int side = -1; side <= 1; side += 2) {
            const cq_vec point = cq_add(node.point, cq_scale(side * offset, node.normal));
            if (!cq_is_below_ground(scene, point) &&
                cq_scene_clearance(scene, point, NULL) > cq_scene_clearance(scene, best, NULL)) {
                best = point;
            }
        }
        add(scene, best, observers);
    }
}

/* The pattern is the limit of r^((d - 1) / 2) times the field. */
static void choose_among_directions(const cq_problem *problem, cq_observers *observers) {
    const cq_scene *scene = &problem->scene;
    const double spreading =
        pow(CQ_RADIUS_SHARE * cq_box_diagonal(scene->bounds), (scene->dimension - 1) / 2.0);
    const size_t count = cq_min(problem->direction_count, CQ_OBSERVED_DIRECTIONS);
    for (size_t i = 0; i < count; i++) {
        observers->at[observers->count++] =
            (cq_observer){problem->directions[i * problem->direction_count / count], 0, spreading};
    }
}

cq_status cq_choose_observers(cq_pool *pool, const cq_problem *problem, cq_drivers drivers,
                              size_t node_count, const cq_boundary_node *nodes,
                              cq_observers *observers, cq_error *error) {
    *observers = (cq_observers){0};
    CQ_TRY(choose_among_probes(pool, problem, observers, error));
    observers->probe_count = observers->count;
    if (problem->snapshots.time_count > 0) {
        CQ_ALLOCATE(pool, observers->wet_pixels,
                    problem->snapshots.row_count * problem->snapshots.column_count, error);
        choose_among_pixels(problem, drivers, node_count, nodes, observers);
    }
    if (observers->count + problem->direction_count == 0) {
        choose_off_boundary(&problem->scene, node_count, nodes, observers);
        observers->probe_count = observers->count;
    }
    observers->point_count = observers->count;
    choose_among_directions(problem, observers);
    return CQWAVE_OK;
}

double cq_distance_to_probes(const cq_observers *observers, cq_vec point) {
    double least = cq_box_tree_gap(&observers->close_probes, point);
    for (size_t w = 0; w < observers->probe_count; w++) {
        const double distance = cq_distance(observers->at[w].point, point);
        least = distance < least ? distance : least;
    }
    return least;
}

double cq_distance_to_pixels(const cq_problem *problem, const cq_observers *observers,
                             cq_vec point) {
    cq_vec pixel;
    return problem->snapshots.time_count > 0 &&
                   find_pixel(problem, observers->wet_pixels, point, &pixel)
               ? cq_distance(pixel, point)
               : INFINITY;
}
