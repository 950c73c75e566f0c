#include "adapt/room.h"

#include "problem/sites.h"

/* The larger number leaves a few per cent of error on shapes with corners. */
enum { SMOOTH_NODES = 256, CORNERED_NODES = 1024 };

#define BESIDE 1e-6 /* of a shape's size: clear of rounding, and within any of its parts */

/* 1 if the normal points out of the shape, -1 if into it, and 0 on a fin or a partition. */
static double facing(const cq_shape *shape, cq_boundary_node node) {
    const cq_vec step = cq_scale(BESIDE * cq_box_diagonal(shape->bounds), node.normal);
    return (shape->operations->signed_distance(shape, cq_subtract(node.point, step)) < 0) -
           (shape->operations->signed_distance(shape, cq_add(node.point, step)) < 0);
}

/* By the divergence theorem. */
static double volume_of(const cq_shape *shape) {
    const bool smooth = shape->operations->place_sources != NULL;
    const size_t count = smooth ? SMOOTH_NODES : CORNERED_NODES;
    cq_boundary_node nodes[CORNERED_NODES];
    shape->operations->sample(shape, count, !smooth, nodes);
    const cq_vec origin =
        smooth ? nodes[0].point : cq_scale(0.5, cq_add(shape->bounds.low, shape->bounds.high));
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += (smooth ? 1 : facing(shape, nodes[i])) * nodes[i].measure *
               cq_dot(cq_subtract(nodes[i].point, origin), nodes[i].normal);
    }
    return fabs(sum) / shape->dimension;
}

/* The flux out of a ball or a disk of this size for each unit of its field. In 2D that is 2 pi over
 * a logarithm, which is taken as this. */
static double capacity_of(int dimension, cq_box box, double logarithm) {
    return dimension == 2 ? 2 * M_PI / logarithm : 4 * M_PI * cq_box_diagonal(box) / (2 * sqrt(3));
}

static double body_capacity(const cq_scene *scene, const cq_shape *shape) {
    const double smallness = cq_box_diagonal(scene->bounds) / cq_box_diagonal(shape->bounds);
    return capacity_of(scene->dimension, shape->bounds, 1 + log(smallness));
}

/* A site, as the mean pressure meets it. */
typedef struct part {
    const cq_wall *wall;
    double area;     /* of both sides of a screen */
    double capacity; /* if it were soft */
} part;

/* A part of a body has the capacity of a strip or a disk of its size in a hard wall, up to that of
 * the whole. */
static part part_of(const cq_scene *scene, const cq_obstacle *obstacle, size_t index) {
    const cq_shape *shape = obstacle->shape;
    const cq_site site = cq_site_at(obstacle, index);
    const double measure = cq_site_measure(site);
    const double sides = shape->closed || obstacle->holds_fluid ? 1 : 2;
    part made = {cq_wall_of(site), sides * measure, body_capacity(scene, shape)};
    if (measure == 0) {
        made.area = made.capacity = 0;
    } else if (obstacle->patch_count > 0) {
        const double in_wall = scene->dimension == 2
                                   ? M_PI / log1p(cq_box_diagonal(scene->bounds) / measure)
                                   : 4 * sqrt(measure / M_PI);
        made.capacity = fmin(made.capacity, sides * in_wall);
    }
    return made;
}

/* What a body yields to a pressure, over what the fluid in its place would. */
static double compressibility_of(const cq_scene *scene, const cq_wall *wall) {
    return wall->kind == CQ_FLUID ? pow(scene->wave_speed / wall->wave_speed, 2) / wall->density
                                  : 0;
}

/* A wall that yields more than the flow can reach it, as a light mass does, acts as a soft one. */
static cq_complex in_series(cq_complex load, double capacity) {
    return capacity > 0 ? capacity * (load / (capacity + load)) : 0;
}

/* A body more compressible than the fluid, such as a bubble, adds to the volume only below its own
 * resonance. Its volume is taken as that of a ball or a cube, which needs no sampling. */
static cq_complex cushion_load(const cq_scene *scene, const cq_obstacle *body, cq_complex k) {
    const cq_shape *shape = body->shape;
    const cq_vec size = cq_subtract(shape->bounds.high, shape->bounds.low);
    const double width = fmin(fmin(size.x, size.y), scene->dimension == 3 ? size.z : INFINITY);
    const double volume = shape->measure * width / (2 * scene->dimension);
    const double excess = fmax(compressibility_of(scene, &body->wall) - 1, 0);
    return in_series(k * k * excess * volume, body_capacity(scene, shape));
}

/* L(s). */
static cq_complex load_of(const void *context, cq_complex s) {
    const cq_scene *scene = context;
    const cq_complex k = s / scene->wave_speed;
    cq_complex load = 0;
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        const cq_obstacle *obstacle = &scene->obstacles[i];
        load += obstacle->wall.kind == CQ_FLUID ? cushion_load(scene, obstacle, k) : 0;
        for (size_t j = 0; j < cq_site_count(obstacle); j++) {
            const part lined = part_of(scene, obstacle, j);
            if (lined.wall->kind == CQ_IMPEDANCE && lined.wall->impedance == 0) {
                load +=
                    in_series(k * lined.area * cq_wall_admittance(lined.wall, s), lined.capacity);
            }
        }
    }
    return load;
}

cq_room cq_room_of(const cq_scene *scene) {
    cq_room room = {.scene = scene};
    for (size_t i = 0; scene->interior && !cq_scene_is_soft(scene) && i < scene->obstacle_count;
         i++) {
        const cq_obstacle *obstacle = &scene->obstacles[i];
        const double share =
            obstacle->holds_fluid ? 1 : fmin(compressibility_of(scene, &obstacle->wall), 1) - 1;
        room.volume += share * volume_of(obstacle->shape);
        for (size_t j = 0; j < cq_site_count(obstacle); j++) {
            const part site = part_of(scene, obstacle, j);
            room.absorbing_area += site.wall->impedance > 0 ? site.area / site.wall->impedance : 0;
            room.capacity += site.wall->kind == CQ_SOFT ? site.capacity : 0;
        }
    }
    return room;
}

cq_complex cq_room_response(cq_room room, cq_complex wavenumber) {
    if (!(room.volume > 0)) {
        return 0;
    }
    return 1 / (wavenumber * (room.volume * wavenumber + room.absorbing_area) + room.capacity +
                load_of(room.scene, wavenumber * room.scene->wave_speed));
}

cq_resonance cq_room_resonance(const cq_scene *scene) {
    const cq_room room = cq_room_of(scene);
    if (!(room.volume > 0)) {
        return (cq_resonance){0};
    }
    const double speed = scene->wave_speed;
    return (cq_resonance){.strength = speed * speed *
                                      capacity_of(scene->dimension, scene->bounds, 1) / room.volume,
                          .leak = speed * room.absorbing_area / room.volume,
                          .stiffness = speed * speed * room.capacity / room.volume,
                          .load_scale = speed * speed / room.volume,
                          .load = load_of,
                          .context = scene};
}

bool cq_room_absorbs(const cq_scene *scene) {
    const cq_complex ringing = cq_complex_of(0, 2 * M_PI / cq_scene_crossing_time(scene));
    bool absorbs = false;
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        for (size_t j = 0; j < cq_site_count(&scene->obstacles[i]); j++) {
            const part site = part_of(scene, &scene->obstacles[i], j);
            absorbs |= site.area > 0 && creal(cq_wall_admittance(site.wall, ringing)) > 0;
        }
    }
    return absorbs;
}
