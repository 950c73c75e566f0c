#include "mfs/breathing.h"

enum { VOLUME_NODES = 64 };

#define SHARP 0.2 /* a resonance's damping over its frequency; trials meet a broader one anyway */

/* Volume over area, by the divergence theorem. */
static double thickness_of(const cq_shape *shape) {
    cq_boundary_node nodes[VOLUME_NODES];
    shape->operations->sample(shape, VOLUME_NODES, false, nodes);
    const cq_vec middle = cq_scale(0.5, cq_add(shape->bounds.low, shape->bounds.high));
    double sum = 0;
    for (size_t i = 0; i < VOLUME_NODES; i++) {
        sum += nodes[i].measure * cq_dot(cq_subtract(nodes[i].point, middle), nodes[i].normal);
    }
    return fabs(sum) / shape->dimension / shape->measure;
}

/* That of the ball or the disk with as much wall, which radiates about as the shape does. */
static double radius_of(const cq_shape *shape) {
    return shape->dimension == 2 ? shape->measure / (2 * M_PI) : sqrt(shape->measure / (4 * M_PI));
}

/* By Minnaert's formula. */
cq_complex cq_breathing_pole(const cq_scene *scene) {
    cq_complex pole = 0;
    double sharpest = SHARP;
    for (size_t i = 0; scene->dimension == 3 && i < scene->obstacle_count; i++) {
        const cq_wall *wall = &scene->obstacles[i].wall;
        const cq_shape *shape = scene->obstacles[i].shape;
        if (wall->kind == CQ_FLUID && shape->operations->place_sources) {
            const double frequency =
                wall->wave_speed * sqrt(wall->density / (radius_of(shape) * thickness_of(shape)));
            const double damping = frequency * radius_of(shape) / scene->wave_speed / 2;
            pole = damping < sharpest ? frequency * cq_complex_of(-damping, 1) : pole;
            sharpest = fmin(sharpest, damping);
        }
    }
    return pole;
}

/* The outer fluid's share of a flux that is fed in evenly along the wall. */
static cq_complex outer_share(const cq_scene *scene, const cq_obstacle *body, cq_complex s) {
    const double radius = radius_of(body->shape);
    const cq_complex k = s / scene->wave_speed;
    const cq_complex logarithm = scene->dimension == 2 ? 1 + clog(1 + 1 / (k * radius)) : 1;
    const cq_complex outer = k + 1 / (radius * logarithm);
    const cq_complex inner_k = s / body->wall.wave_speed;
    const cq_complex inner = inner_k * ctanh(inner_k * thickness_of(body->shape));
    return outer / (outer + inner / body->wall.density);
}

static bool is_flux_of(const cq_obstacle *body, const cq_wall_row *row) {
    return row->node->obstacle == body && cq_norm(row->outer.gradient) > 0;
}

void cq_weigh_breathing(const cq_scene *scene, const cq_obstacle *body, cq_wall_rows rows,
                        cq_complex s, cq_complex *misfits) {
    cq_complex flux = 0;
    cq_complex counted = 0; /* as the likenesses take it */
    for (size_t i = 0; i < rows.count; i++) {
        const cq_wall_row *row = &rows.at[i];
        if (is_flux_of(body, row)) {
            flux += row->node->weight * misfits[i] / cq_norm(row->outer.gradient);
            counted += row->node->weight * misfits[i] / cq_norm(row->likeness.gradient);
        }
    }
    const cq_complex mean = (flux * outer_share(scene, body, s) - counted) / body->shape->measure;
    for (size_t i = 0; i < rows.count; i++) {
        if (is_flux_of(body, &rows.at[i])) {
            misfits[i] += mean * cq_norm(rows.at[i].likeness.gradient);
        }
    }
}
