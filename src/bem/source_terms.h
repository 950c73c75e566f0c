/* The walls' source terms as coefficients of the prescribed functions, and what those miss of them.
 * A piston is met exactly. A caller's data are averaged over each panel for a flux, and
 * interpolated for a value. */
#pragma once

#include "bem/misfit_points.h"
#include "problem/data.h"

typedef struct cq_source_terms {
    const cq_functions *functions;
    cq_functionals samples; /* of the source terms alone */
    struct cq_source_share {
        size_t function;
        double weight;
    } * shares; /* of each sample in a coefficient */

    /* At other points, where the misfit is taken; there are none without a caller's data. */
    cq_functionals checks;
    cq_misfit_points points;
} cq_source_terms;

cq_status cq_source_terms_create(cq_pool *pool, const cq_problem *problem,
                                 const cq_functions *functions, cq_source_terms *terms,
                                 cq_error *error);

void cq_source_misfits(const cq_source_terms *terms, const cq_complex *density,
                       const cq_complex *checks, cq_complex *misfits);
