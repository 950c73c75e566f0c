/* The fluids: the outer one, and that in each fluid body. In each, Green's formula gives the total
 * field as
 *
 *     u = u_inc + D mu - S sigma,
 *
 * where mu is u on a panel's front less u on its back, and sigma is the sum of their fluxes, with
 * zero on any face that this fluid does not touch. Only the outer fluid has an incident field.
 */
#pragma once

#include "bem/hat_shifts.h"
#include "kernel/kernel.h"
#include "space/integrals.h"

typedef struct cq_region {
    const cq_obstacle *body; /* null for the outer fluid */
    double density;
    size_t first_panel, panel_count;
    size_t copies; /* 2 with a ground: the integrals have the panels and then their images */
    cq_kernel *kernel;
    cq_integrals *integrals;
    cq_hat_shifts *hat_shifts; /* null if all walls are soft */
} cq_region;

static inline double cq_region_speed(const cq_scene *scene, const cq_region *region) {
    return region->body ? region->body->wall.wave_speed : scene->wave_speed;
}

/* The outer fluid is the first. */
typedef struct cq_regions {
    const cq_functions *functions;
    size_t count;
    cq_region *items;
} cq_regions;

/* Without integrals or shifts. `kernel` is that of the outer fluid. */
cq_status cq_regions_find(cq_pool *pool, const cq_functions *functions, cq_kernel *kernel,
                          cq_regions *regions, cq_error *error);

/* With those of linear shape functions. */
cq_status cq_regions_create(cq_pool *pool, const cq_functions *functions, cq_kernel *kernel,
                            cq_regions *regions, cq_error *error);

/* A field at the corners of a panel, as one fluid has it. */
typedef struct cq_panel_traces {
    cq_complex jump[3], value_sum[3]; /* mu, and the sum of both faces' values */
    cq_complex flux[3], flux_jump[3]; /* sigma, and the front's flux less the back's */
} cq_panel_traces;

/* s / (Z c) on a panel; 0 unless it has an impedance. */
cq_complex cq_flux_per_value(const cq_functions *functions, size_t panel, cq_complex s);

cq_panel_traces cq_traces_of_part(const cq_region *region, const cq_function_part *part,
                                  cq_complex flux_per_value);

/* Those of the sum of all functions with these coefficients. */
cq_panel_traces cq_traces_of_density(const cq_functions *functions, const cq_region *region,
                                     size_t panel, cq_complex s, const cq_complex *density);

/* The factors on mu and sigma in a copy. An image's own normal is minus the image of the normal. */
static inline double cq_copy_jump_sign(const cq_scene *scene, size_t copy) {
    return copy == 0 ? 1 : -cq_image_sign(scene);
}

static inline double cq_copy_flux_sign(const cq_scene *scene, size_t copy) {
    return copy == 0 ? 1 : cq_image_sign(scene);
}
