#include "adapt/room.h"

enum { NODES = 256 };

/* By the divergence theorem. */
static double volume_of(const cq_shape *shape) {
    cq_boundary_node nodes[NODES];
    shape->operations->sample(shape, NODES, false, nodes);
    double sum = 0;
    for (size_t i = 0; i < NODES; i++) {
        sum +=
            nodes[i].measure * cq_dot(cq_subtract(nodes[i].point, nodes[0].point), nodes[i].normal);
    }
    return fabs(sum) / shape->dimension;
}

/* The flux out of a ball or a disk of this size for each unit of its field. In 2D that is 2 pi over
 * a logarithm, which is taken as this. */
static double capacity_of(int dimension, cq_box box, double logarithm) {
    return dimension == 2 ? 2 * M_PI / logarithm : 4 * M_PI * cq_box_diagonal(box) / (2 * sqrt(3));
}

cq_room cq_room_of(const cq_scene *scene) {
    cq_room room = {0};
    for (size_t i = 0; scene->interior && !cq_scene_is_soft(scene) && i < scene->obstacle_count;
         i++) {
        const cq_obstacle *obstacle = &scene->obstacles[i];
        const cq_shape *shape = obstacle->shape;
        const double smallness = cq_box_diagonal(scene->bounds) / cq_box_diagonal(shape->bounds);
        room.volume += (obstacle->holds_fluid ? 1 : -1) * volume_of(shape);
        room.absorbing_area +=
            obstacle->wall.kind == CQ_IMPEDANCE ? shape->measure / obstacle->wall.impedance : 0;
        room.capacity += obstacle->wall.kind == CQ_SOFT
                             ? capacity_of(scene->dimension, shape->bounds, 1 + log(smallness))
                             : 0;
    }
    return room;
}

cq_resonance cq_room_resonance(const cq_scene *scene) {
    const cq_room room = cq_room_of(scene);
    if (!(room.volume > 0)) {
        return (cq_resonance){0};
    }
    const double speed = scene->wave_speed;
    return (cq_resonance){
        speed * speed * capacity_of(scene->dimension, scene->bounds, 1) / room.volume,
        speed * room.absorbing_area / room.volume, speed * speed * room.capacity / room.volume};
}
