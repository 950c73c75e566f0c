/* The field that a density radiates. No MPI. */
#pragma once

#include "kernel/kernel.h"
#include "space/basis.h"

/* A far field is read on the plane direction . x = reach, which lies beyond the boundary. */
typedef struct cq_far_plane {
    cq_vec direction;
    double reach;
} cq_far_plane;

typedef struct cq_potential cq_potential;

/* The first member of each potential. A value does not depend on the other receivers, beyond the
 * frequency's accuracy. Where that is not 0, many receivers in one call cost less each. */
struct cq_potential {
    /* At points in the fluid or on the boundary. */
    cq_status (*field)(cq_potential *self, cq_frequency frequency, const cq_complex *density,
                       size_t count, const cq_vec *points, cq_complex *values, cq_error *error);

    /* The limit of r^((d - 1) / 2) times the field at r beyond each plane, without that delay. */
    cq_status (*far_field)(cq_potential *self, cq_frequency frequency, const cq_complex *density,
                           size_t count, const cq_far_plane *planes, cq_complex *values,
                           cq_error *error);
    const cq_basis *basis;
    cq_kernel *kernel;

    /* Whether `field` is the total one at a point of a wall; null if it never is. */
    bool (*gives_total)(const cq_potential *self, cq_vec point);
};

/* In a fluid body it always is. */
static inline bool cq_gives_total(const cq_potential *self, const cq_scene *scene, cq_vec point) {
    return cq_scene_fluid_body_at(scene, point) ||
           (self->gives_total && self->gives_total(self, point));
}

/* The `far_field` of every single-layer potential, by the quadrature of its basis. */
cq_status cq_single_layer_far_field(cq_potential *self, cq_frequency frequency,
                                    const cq_complex *density, size_t count,
                                    const cq_far_plane *planes, cq_complex *values,
                                    cq_error *error);
