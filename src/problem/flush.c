#include "problem/flush.h"

#include <stdint.h>
#include <string.h>

/* Of the obstacle's size. Far from the origin, four digits may not tell its wall from its middle.
 */
#define DEEPEST 1e-2

/* Of the depth: differences stay clear of the wall and its corners, and well above rounding. */
#define DIFFERENCE_STEP (1.0 / 64)

/* A smooth wall takes two or three, and a corner a few for each face. */
enum { MOST_NEWTON_STEPS = 32 };

/* A source's least gap, and the step of the differences that give the normal there. Both are shares
 * of its coordinates' size: the first just clears their rounding, and the second leaves the normal
 * six digits. */
#define LEAST_GAP (64 * DBL_EPSILON)
#define NORMAL_STEP (1e6 * DBL_EPSILON)
enum { LIFTS = 2 }; /* the second removes what the normal's error left */

#define NEAR_WALL 1e-3 /* of the obstacle's size: farther off, an image's rounding is harmless */

static double slope_along(const cq_shape *shape, cq_vec point, cq_vec step) {
    return (shape->operations->signed_distance(shape, cq_add(point, step)) -
            shape->operations->signed_distance(shape, cq_subtract(point, step))) /
           (2 * cq_norm(step));
}

static cq_vec slope_at(const cq_shape *shape, cq_vec point, double step) {
    return (cq_vec){slope_along(shape, point, (cq_vec){step, 0, 0}),
                    slope_along(shape, point, (cq_vec){0, step, 0}),
                    shape->dimension == 3 ? slope_along(shape, point, (cq_vec){0, 0, step}) : 0};
}

static cq_vec newton_step(const cq_shape *shape, cq_vec point) {
    const double distance = shape->operations->signed_distance(shape, point);
    const cq_vec slope =
        slope_at(shape, point, DIFFERENCE_STEP * fabs(distance) + 4 * DBL_EPSILON * cq_norm(point));
    const double square = cq_dot(slope, slope);
    return square > 0 ? cq_subtract(point, cq_scale(distance / square, slope)) : point;
}

static cq_vec corner_of(cq_vec half_sides, int corner) {
    return (cq_vec){corner & 1 ? half_sides.x : -half_sides.x,
                    corner & 2 ? half_sides.y : -half_sides.y,
                    corner & 4 ? half_sides.z : -half_sides.z};
}

/* The wall's tangent can mislead where it curves within the rounding, as at a slender tip. */
static bool may_be_in_fluid(const cq_scene *scene, cq_vec rounding, cq_vec point) {
    for (int corner = 0; corner < 1 << scene->dimension; corner++) {
        if (cq_scene_clearance(scene, cq_add(point, corner_of(rounding, corner)), NULL) >= 0) {
            return true;
        }
    }
    return false;
}

/* Under a base the distance is that to the base, so its rim is found by halving. */
static bool move_to_rim(const cq_scene *scene, cq_vec rounding, cq_vec *point) {
    for (int corner = 0; corner < 1 << (scene->dimension - 1); corner++) {
        cq_vec in = *point;
        cq_vec out = cq_add(in, cq_at_height(scene, corner_of(rounding, corner), 0));
        if (cq_scene_clearance(scene, out, NULL) < 0) {
            continue;
        }
        for (int halving = 0; halving < DBL_MANT_DIG; halving++) {
            const cq_vec middle = cq_scale(0.5, cq_add(in, out));
            *(cq_scene_clearance(scene, middle, NULL) > 0 ? &out : &in) = middle;
        }
        *point = cq_scene_clearance(scene, in, NULL) == 0 ? in : out;
        return true;
    }
    return false;
}

static bool move_to_wall(const cq_scene *scene, cq_vec rounding, cq_vec *point) {
    if (cq_is_beyond_obstacles(scene, *point)) {
        return false;
    }
    const cq_obstacle *nearest;
    const double depth = -cq_scene_clearance(scene, *point, &nearest);
    const double deepest = DEEPEST * cq_box_diagonal(nearest->shape->bounds);
    if (depth <= 0 || nearest->wall.kind == CQ_FLUID) {
        return false;
    }
    if (cq_is_on_ground(scene, *point)) {
        return move_to_rim(scene, cq_scale(deepest / fmax(cq_norm(rounding), deepest), rounding),
                           point);
    }
    if (depth > fmin(cq_norm(rounding), deepest)) {
        return false;
    }
    cq_vec moved = *point;
    double clearance = -depth;
    for (int step = 0; step < MOST_NEWTON_STEPS && clearance != 0; step++) {
        moved = newton_step(nearest->shape, moved);
        clearance = cq_scene_clearance(scene, moved, NULL);
    }
    /* Only the part of each coordinate's rounding that is across the wall counts. */
    const cq_vec way = cq_subtract(moved, *point);
    const double reach = cq_dot(rounding, (cq_vec){fabs(way.x), fabs(way.y), fabs(way.z)});
    if (clearance < 0 ||
        (depth * cq_norm(way) > reach && !may_be_in_fluid(scene, rounding, *point))) {
        return false;
    }
    *point = moved;
    return true;
}

bool cq_make_flush(const cq_scene *scene, cq_vec rounding, cq_vec *point) {
    const double depth = scene->ground ? -cq_height_of(scene, *point) : 0;
    const double allowed =
        fmin(cq_height_of(scene, rounding), DEEPEST * cq_box_diagonal(scene->bounds));
    if (depth > allowed && cq_is_below_ground(scene, *point)) {
        return false;
    }
    *point = depth > 0 ? cq_at_height(scene, *point, 0) : *point;
    return move_to_wall(scene, rounding, point) || depth > 0;
}

bool cq_is_on_screen(const cq_scene *scene, cq_vec point) {
    const cq_obstacle *nearest;
    cq_scene_clearance(scene, point, &nearest);
    const double step = NORMAL_STEP * (cq_norm(point) + cq_box_diagonal(nearest->shape->bounds));
    const cq_vec round = {step, step, scene->dimension == 3 ? step : 0};
    bool in_fluid = !nearest->shape->closed || nearest->holds_fluid;
    for (int corner = 0; in_fluid && corner < 1 << scene->dimension; corner++) {
        in_fluid = cq_scene_clearance(scene, cq_add(point, corner_of(round, corner)), NULL) >= 0;
    }
    return in_fluid;
}

static cq_vec lifted(const cq_obstacle *obstacle, cq_vec point) {
    const cq_shape *shape = obstacle->shape;
    const double size = cq_norm(point) + cq_box_diagonal(shape->bounds);
    const double side = obstacle->holds_fluid ? -1 : 1;
    if (side * shape->operations->signed_distance(shape, point) >= LEAST_GAP * size) {
        return point;
    }
    const cq_vec slope = slope_at(shape, point, NORMAL_STEP * size);
    const double length = cq_norm(slope);
    for (int lift = 0; lift < LIFTS && length > 0; lift++) {
        const double way =
            side * LEAST_GAP * size - shape->operations->signed_distance(shape, point);
        point = cq_add(point, cq_scale(way / length, slope));
    }
    return point;
}

static double without_last_bit(double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    bits &= ~UINT64_C(1);
    memcpy(&value, &bits, sizeof bits);
    return value;
}

cq_vec cq_settle_source(const cq_scene *scene, cq_vec center) {
    const cq_obstacle *nearest;
    const double clearance = cq_scene_clearance(scene, center, &nearest);
    if (clearance >= NEAR_WALL * cq_box_diagonal(nearest->shape->bounds)) {
        return center;
    }
    /* A screen's distance has no sign, and so no slope across it. */
    const bool by_solid =
        nearest->shape->closed || (clearance == 0 && !cq_is_on_screen(scene, center));
    cq_vec clear = by_solid ? lifted(nearest, center) : center;
    clear = scene->ground && cq_height_of(scene, clear) < 0 ? cq_image_of(scene, clear) : clear;
    return (cq_vec){without_last_bit(clear.x), without_last_bit(clear.y),
                    without_last_bit(clear.z)};
}
