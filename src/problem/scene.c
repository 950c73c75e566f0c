#include "problem/scene.h"

#include "problem/sites.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Boundaries that do not meet lie wholly in or out of each other, so one sample would do if a mesh
 * could not have several parts. */
enum { SAMPLE_COUNT = 64 };

enum { WAY_COUNT = 128 }; /* enough to find the fluid in a narrow notch */

/* Along a direction in which no regular layout has ties; the corner parts concentric shapes. */
static double rank_of(const cq_obstacle *obstacle) {
    const cq_box box = obstacle->shape->bounds;
    return cq_dot(box.low, (cq_vec){1, 0.3819660112501051, 0.1415926535897932}) +
           cq_dot(box.high, (cq_vec){0.0271828182845905, 0.0141421356237310, 0.0057721566490153});
}

static int by_place(const void *first, const void *second) {
    const double a = rank_of(first);
    const double b = rank_of(second);
    return (a > b) - (a < b);
}

static bool may_meet(const cq_shape *a, const cq_shape *b) {
    const double slack = 1e-2; /* of its size; far more than what counts as touching */
    return cq_box_gap(a->bounds, b->bounds) <= slack * cq_box_diagonal(a->bounds);
}

static cq_status check_apart(const cq_scene *scene, size_t index, cq_error *error) {
    const cq_obstacle *obstacle = &scene->obstacles[index];
    const cq_shape *shape = obstacle->shape;
    for (const cq_obstacle *other = scene->obstacles; other < obstacle; other++) {
        cq_vec where;
        if (may_meet(shape, other->shape) &&
            shape->operations->meets(shape, other->shape, &where)) {
            return CQ_BAD_INPUT(error,
                                "obstacles \"%s\" and \"%s\" overlap or touch at %s; they must "
                                "lie apart",
                                other->name, obstacle->name, cq_point_describe(shape, where).text);
        }
    }
    return CQWAVE_OK;
}

/* How many samples of `inner` lie inside `outer`. */
static size_t count_inside(const cq_obstacle *inner, const cq_obstacle *outer) {
    if (inner == outer || cq_box_gap(inner->shape->bounds, outer->shape->bounds) > 0) {
        return 0;
    }
    cq_boundary_node samples[SAMPLE_COUNT];
    inner->shape->operations->sample(inner->shape, SAMPLE_COUNT, false, samples);
    size_t inside = 0;
    for (size_t i = 0; i < SAMPLE_COUNT; i++) {
        inside += outer->shape->operations->signed_distance(outer->shape, samples[i].point) < 0;
    }
    return inside;
}

static bool lies_in_none(const cq_scene *scene, const cq_obstacle *obstacle) {
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        if (count_inside(obstacle, &scene->obstacles[i]) > 0) {
            return false;
        }
    }
    return true;
}

/* Adds to the message. */
static void list_openings(const cq_shape *shape, const cq_openings *openings, const char *one,
                          const char *several, cq_error *error) {
    for (size_t i = 0; i < cq_min(openings->count, CQ_OPENINGS_KEPT); i++) {
        const cq_opening *opening = &openings->largest[i];
        char lead[96] = ",";
        char size[32] = "";
        if (i == 0) {
            snprintf(lead, sizeof lead, "; it has %zu %s%s", openings->count,
                     openings->count > 1 ? several : one,
                     openings->count > CQ_OPENINGS_KEPT ? ", among them" : ":");
        }
        if (opening->size > 0) {
            snprintf(size, sizeof size, " %.3g across", opening->size);
        }
        const size_t used = strlen(error->message);
        snprintf(error->message + used, sizeof error->message - used, "%s%s at %s", lead, size,
                 cq_point_describe(shape, opening->place).text);
    }
}

static cq_status refuse_outside_wall(const cq_obstacle *obstacle, bool partly, cq_error *error) {
    const cq_shape *shape = obstacle->shape;
    cq_error_set(error,
                 "obstacle \"%s\" %s; an interior problem needs a closed wall round the fluid and "
                 "all else",
                 obstacle->name,
                 partly ? "lies partly outside the wall"
                        : "is not closed and lies inside no other");
    if (!partly) {
        const bool flat = shape->dimension == 2;
        list_openings(shape, &shape->holes, flat ? "free end" : "hole",
                      flat ? "free ends" : "holes", error);
        list_openings(shape, &shape->junctions, "fin or partition", "fins or partitions", error);
    }
    return CQWAVE_BAD_INPUT;
}

static cq_status check_in_fluid(const cq_scene *scene, const cq_obstacle *obstacle,
                                cq_error *error) {
    size_t within_walls = 0;
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        const cq_obstacle *other = &scene->obstacles[i];
        const size_t inside = count_inside(obstacle, other);
        if (inside > 0 && !other->holds_fluid && other->wall.kind == CQ_FLUID) {
            return CQ_BAD_INPUT(error,
                                "obstacle \"%s\" lies inside the fluid body \"%s\", which is not "
                                "supported; they must lie apart",
                                obstacle->name, other->name);
        }
        if (inside > 0 && !other->holds_fluid) {
            return CQ_BAD_INPUT(error,
                                "obstacles \"%s\" and \"%s\" overlap: the first lies inside the "
                                "second, out of the fluid%s",
                                obstacle->name, other->name,
                                scene->interior ? ""
                                                : "; for a body in a room, set side = interior");
        }
        within_walls += inside;
    }
    if (scene->interior && !obstacle->holds_fluid && within_walls < SAMPLE_COUNT) {
        return refuse_outside_wall(obstacle, within_walls > 0, error);
    }
    return CQWAVE_OK;
}

/* A room that leaks strands all that it holds, so it is judged before them. */
static cq_status check_largest_first(const cq_scene *scene, const char **culprit, cq_error *error) {
    size_t largest = 0;
    for (size_t i = 1; scene->interior && i < scene->obstacle_count; i++) {
        if (cq_box_diagonal(scene->obstacles[i].shape->bounds) >
            cq_box_diagonal(scene->obstacles[largest].shape->bounds)) {
            largest = i;
        }
    }
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        const cq_obstacle *obstacle = &scene->obstacles[(largest + i) % scene->obstacle_count];
        *culprit = obstacle->name;
        CQ_TRY(check_in_fluid(scene, obstacle, error));
    }
    return CQWAVE_OK;
}

cq_status cq_scene_arrange(cq_scene *scene, const char **culprit, cq_error *error) {
    cq_obstacle *obstacles = scene->obstacles;
    scene->bounds = cq_box_empty();
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        const cq_shape *shape = obstacles[i].shape;
        *culprit = obstacles[i].name;
        if (shape->dimension != obstacles[0].shape->dimension) {
            return CQ_BAD_INPUT(error,
                                "obstacle \"%s\" is %dD but \"%s\" is %dD; all must be alike",
                                obstacles[i].name, shape->dimension, obstacles[0].name,
                                obstacles[0].shape->dimension);
        }
        CQ_TRY(check_apart(scene, i, error));
        scene->bounds =
            cq_box_include(cq_box_include(scene->bounds, shape->bounds.low), shape->bounds.high);
    }
    qsort(obstacles, scene->obstacle_count, sizeof *obstacles, by_place);
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        const cq_shape *shape = obstacles[i].shape;
        obstacles[i].holds_fluid = scene->interior && (shape->closed || shape->sealed) &&
                                   lies_in_none(scene, &obstacles[i]);
        if (obstacles[i].holds_fluid && shape->sealed) {
            obstacles[i].shape = shape->sealed;
        }
    }
    return check_largest_first(scene, culprit, error);
}

/* That of the shape as it was fitted, and that of the point. */
static double rounding_at(const cq_shape *shape, cq_vec point) {
    return 1e-12 * cq_box_diagonal(shape->bounds) + 32 * DBL_EPSILON * cq_norm(point);
}

/* Evenly spread over the circle or the sphere, however few are taken, by the plastic number. */
static cq_vec spread_way(int dimension, int index) {
    const double angle = 2 * M_PI * 0.7548776662466927 * (index + 1);
    const double z = dimension == 2 ? 0 : 1 - 2 * fmod(0.5698402909980532 * (index + 1), 1);
    return (cq_vec){sqrt(1 - z * z) * cos(angle), sqrt(1 - z * z) * sin(angle), z};
}

/* Whether the shape's inside is all round a point that is `gap` from its boundary, or at a base
 * all above it. */
static bool is_buried(const cq_scene *scene, const cq_shape *shape, cq_vec point, double gap,
                      bool at_base) {
    const double lift = 2 * gap + 16 * rounding_at(shape, point);
    for (int i = 0; i < WAY_COUNT; i++) {
        cq_vec way = cq_scale(4 * lift, spread_way(scene->dimension, i));
        way = at_base ? cq_at_height(scene, way, lift + fabs(cq_height_of(scene, way))) : way;
        if (shape->operations->signed_distance(shape, cq_add(point, way)) >= 0) {
            return false;
        }
    }
    return true;
}

/* No fluid touches a base on the ground or a partition in a solid, so they count as just inside.
 * Among soft walls a partition has its panels, and the field on it is rightly zero. */
static double signed_distance(const cq_scene *scene, const cq_obstacle *obstacle, cq_vec point) {
    const cq_shape *shape = obstacle->shape;
    const double distance = shape->operations->signed_distance(shape, point);
    const double gap = fabs(distance);
    const double slack = cq_ground_rounding(shape->bounds) + rounding_at(shape, point);
    const bool at_base = scene->ground && fabs(cq_height_of(scene, point)) <= slack && gap <= slack;
    const bool on_solid =
        gap <= rounding_at(shape, point) && !obstacle->holds_fluid && !cq_scene_is_soft(scene);
    return (at_base || on_solid) && is_buried(scene, shape, point, gap, at_base) ? -slack
                                                                                 : distance;
}

double cq_scene_clearance(const cq_scene *scene, cq_vec point, const cq_obstacle **nearest) {
    /* The obstacle with the nearest box goes first, which rules out most of the others. */
    const cq_box spot = {point, point};
    size_t first = 0;
    double least_gap = INFINITY;
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        const double gap = cq_box_gap(scene->obstacles[i].shape->bounds, spot);
        if (gap < least_gap) {
            least_gap = gap;
            first = i;
        }
    }
    const cq_obstacle *found = &scene->obstacles[first];
    double distance = signed_distance(scene, found, point);
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        const cq_shape *shape = scene->obstacles[i].shape;
        if (i != first && cq_box_gap(shape->bounds, spot) < fabs(distance)) {
            const double to_shape = signed_distance(scene, &scene->obstacles[i], point);
            if (fabs(to_shape) < fabs(distance)) {
                distance = to_shape;
                found = &scene->obstacles[i];
            }
        }
    }
    if (nearest) {
        *nearest = found;
    }
    const double rounding = rounding_at(found->shape, point);
    return fabs(distance) <= rounding ? 0 : (found->holds_fluid ? -distance : distance);
}

const cq_obstacle *cq_scene_fluid_body_at(const cq_scene *scene, cq_vec point) {
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        const cq_shape *shape = scene->obstacles[i].shape;
        if (scene->obstacles[i].wall.kind == CQ_FLUID &&
            cq_box_gap(shape->bounds, (cq_box){point, point}) <=
                cq_ground_rounding(shape->bounds) &&
            signed_distance(scene, &scene->obstacles[i], point) < -rounding_at(shape, point)) {
            return &scene->obstacles[i];
        }
    }
    return NULL;
}

double cq_scene_measure(const cq_scene *scene) {
    double measure = 0;
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        measure += scene->obstacles[i].shape->measure;
    }
    return measure;
}

bool cq_scene_is_soft(const cq_scene *scene) {
    bool soft = true;
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        for (size_t j = 0; j < cq_site_count(&scene->obstacles[i]); j++) {
            soft &= cq_wall_of(cq_site_at(&scene->obstacles[i], j))->kind == CQ_SOFT;
        }
    }
    return soft;
}

const cq_obstacle *cq_scene_cornered(const cq_scene *scene) {
    for (size_t i = scene->obstacle_count; i-- > 0;) {
        if (!scene->obstacles[i].shape->operations->place_sources) {
            return &scene->obstacles[i];
        }
    }
    return NULL;
}
