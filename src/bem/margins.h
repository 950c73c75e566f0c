/* The rows of a block, or its columns: the panels of one fluid that they lie on, and their traces
 * there. Gathering them costs in proportion to their number, however large the mesh. */
#pragma once

#include "bem/regions.h"

enum { CQ_JUMP, CQ_FLUX };

#define CQ_NO_POSITION SIZE_MAX

/* One corner's value of mu or sigma, for the function at a position of the block. */
typedef struct cq_margin_term {
    size_t position;
    size_t lane; /* corner * CQ_RUN_PANELS + the panel's place in its run */
    double real, imaginary;
} cq_margin_term;

typedef struct cq_margin {
    size_t *positions; /* by function */
    size_t count;
    size_t *panels;    /* counted within the region */
    size_t *firsts[2]; /* of each panel's terms, for each trace */
    cq_margin_term *terms[2];
    size_t function_count, *functions;
    bool *listed; /* by panel; all false between calls */
} cq_margin;

cq_status cq_margin_create(cq_pool *pool, const cq_functions *functions, cq_margin *margin,
                           cq_error *error);

/* Replaces what it held. */
void cq_margin_gather(cq_margin *margin, const cq_functions *functions, const cq_region *region,
                      cq_complex s, size_t count, const size_t *indices);
