/* A 2D Galerkin discretisation at one frequency, and an independent quadrature to hold it to. */
#pragma once

#include "equations.h"
#include "plane_shapes.h"

#include "equations/dirichlet.h"
#include "geometry/curves/plane.h"
#include "kernel/bessel.h"

typedef struct discretisation {
    const cq_equation *equation;
    const cq_basis *basis;
    size_t size;
    size_t *indices; /* 0 ... size - 1 */
    cq_complex *matrix;
} discretisation;

static inline void *allocate(cq_pool *pool, size_t count, size_t size) {
    void *items = cq_pool_allocate(pool, count, size, &error);
    assert_non_null(items);
    return items;
}

/* `second` may be null. */
static inline discretisation discretise(cq_pool *pool, const cq_shape *first,
                                        const cq_shape *second, size_t panels) {
    cq_obstacle obstacles[] = {{.name = "first", .shape = first},
                               {.name = "second", .shape = second}};
    cq_scene scene = {
        .dimension = 2, .wave_speed = 1, .obstacle_count = second ? 2 : 1, .obstacles = obstacles};
    const char *culprit;
    discretisation made;
    assert_ok(cq_scene_arrange(&scene, &culprit, &error));
    cq_kernel *kernel;
    assert_ok(cq_kernel_create(pool, 2, 1, &kernel, &error));
    assert_ok(cq_dirichlet_equation_create(pool, &scene, (cq_foci){0}, panels, kernel,
                                           &made.equation, &error));
    made.basis = made.equation->basis;
    made.size = made.basis->count;
    made.indices = allocate(pool, made.size, sizeof *made.indices);
    made.matrix = allocate(pool, made.size * made.size, sizeof *made.matrix);
    for (size_t i = 0; i < made.size; i++) {
        made.indices[i] = i;
    }
    return made;
}

static inline void assemble(const discretisation *made, cq_frequency frequency) {
    const cq_block whole = {made->size,    made->size,   made->indices,
                            made->indices, made->matrix, made->size};
    fill(made->equation, frequency, &whole);
}

static inline cq_complex corner_of(const discretisation *made, size_t panel, int end) {
    return cq_plane_point(made->basis->panels[panel].corners[end]);
}

/* K_0(s r) / (2 pi), times e^(s skipped). */
static inline cq_complex green(cq_complex s, double r, double skipped) {
    return r > 0 ? cexp(-s * (r - skipped)) * cq_bessel_k_scaled(0, s * r) / (2 * M_PI) : 0;
}
