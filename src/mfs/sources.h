/* The basis of the method of fundamental solutions: point sources y_j out of the fluid, as in
 * (4.4) of the paper. Those of the outer fluid come first, and then those of each fluid body. */
#pragma once

#include "mfs/layout.h"
#include "space/basis.h"

/* A fluid, and the sources of the field in it. */
typedef struct cq_medium {
    const cq_obstacle *body; /* null for the outer fluid */
    double image_sign;       /* of the ground, which only the outer fluid touches */
    size_t first;            /* of its unknowns */
    cq_basis basis;
    cq_kernel *kernel;
} cq_medium;

typedef struct cq_sources {
    const cq_scene *scene;
    cq_basis basis; /* its depths are as the outer fluid would have them for the same delays */
    size_t medium_count;
    const cq_medium *media;
} cq_sources;

/* A radius (R) that puts a source on the wrong side of a boundary is bad input. */
cq_status cq_sources_check(const cq_mfs_layout *layout, cq_error *error);

/* Likewise. `kernel` is the outer fluid's. */
cq_status cq_sources_create(cq_pool *pool, const cq_mfs_layout *layout, double typical_frequency,
                            cq_kernel *kernel, const cq_sources **sources, cq_error *error);
