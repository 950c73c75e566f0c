/* The basis of functions that are 1 on one flat triangle and 0 on the others. */
#pragma once

#include "bem/3d/far.h"
#include "bem/3d/panels.h"
#include "space/basis.h"

typedef struct cq_constants3d {
    cq_basis basis;
    const cq_facet *facets;      /* one a panel */
    const double *singularities; /* likewise; see sharp_edges.h */
} cq_constants3d;

/* On about `panels` triangles, or the fewest that the shapes allow, graded towards near foci. */
cq_status cq_constants3d_create(cq_pool *pool, const cq_scene *scene, cq_foci foci, size_t panels,
                                const cq_constants3d **constants, cq_error *error);
