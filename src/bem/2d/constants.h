/* The basis of functions that are 1 on one curved panel and 0 on the others. */
#pragma once

#include "geometry/curves/piece.h"
#include "space/basis.h"

typedef struct cq_constants2d {
    cq_basis basis;
    const cq_piece *pieces; /* one a panel */
} cq_constants2d;

/* On about `panels` panels, or the fewest that the shapes allow, graded towards near foci. */
cq_status cq_constants2d_create(cq_pool *pool, const cq_scene *scene, cq_foci foci, size_t panels,
                                const cq_constants2d **constants, cq_error *error);
