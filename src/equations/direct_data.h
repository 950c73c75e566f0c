/* The direct equation's data, and its right-hand sides.
 *
 * Each function has a row: the incident traces tested with it, or its coefficient if that is
 * prescribed. An impedance's flux depends on the frequency, so a function has one more row for each
 * such wall that it lies on. */
#pragma once

#include "bem/source_terms.h"
#include "bem/wall_nodes.h"

typedef struct cq_direct_data {
    const cq_functions *functions;
    cq_functionals rows;
    struct cq_yielding_row *yielding; /* the rows after those of the functions */
} cq_direct_data;

/* `row_scales` are those of the matrix. */
cq_status cq_direct_data_create(cq_pool *pool, const cq_regions *regions, cq_wall_nodes nodes,
                                const cq_source_terms *source_terms, const double *row_scales,
                                cq_direct_data *data, cq_error *error);

/* From the rows' transforms at one frequency. */
void cq_direct_right_side(const cq_direct_data *data, cq_complex s, const cq_complex *rows,
                          cq_complex *right_side);
