/* The Galerkin equation of one surface, with c = 1. */
#pragma once

#include "equations.h"
#include "solids.h"

#include "equations/dirichlet.h"

static inline const cq_equation *equation_on(cq_pool *pool, const cq_shape *shape, size_t panels) {
    cq_obstacle obstacle = {.name = "body", .shape = shape};
    const cq_scene scene = {3, .wave_speed = 1, .obstacle_count = 1, .obstacles = &obstacle};
    cq_kernel *kernel = NULL;
    const cq_equation *equation = NULL;
    assert_ok(cq_kernel_create(pool, 3, 1, &kernel, &error));
    assert_ok(cq_dirichlet_equation_create(pool, &scene, (cq_foci){0}, panels, kernel, &equation,
                                           &error));
    return equation;
}

static inline cq_complex *whole_matrix(cq_pool *pool, const cq_equation *equation,
                                       cq_frequency frequency) {
    const size_t count = equation->basis->count;
    size_t *indices = room_for(pool, count, sizeof *indices);
    for (size_t i = 0; i < count; i++) {
        indices[i] = i;
    }
    const cq_block block = {
        count, count, indices, indices, room_for(pool, count * count, sizeof(cq_complex)), count};
    fill(equation, frequency, &block);
    return block.entries;
}

static inline cq_triangle panel_of(const cq_equation *equation, size_t index) {
    const cq_vec *corners = equation->basis->panels[index].corners;
    return (cq_triangle){{corners[0], corners[1], corners[2]}};
}

static inline cq_complex green(cq_complex s, cq_vec x, cq_vec y) {
    const double r = cq_distance(x, y);
    return cexp(-s * r) / (4 * M_PI * r);
}
