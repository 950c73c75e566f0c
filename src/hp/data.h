/* The right-hand side on high-order panels, from the incident field and the walls' source terms at
 * nodes that are the same for every frequency. */
#pragma once

#include "hp/space.h"
#include "problem/data.h"

typedef struct cq_hp_data {
    const cq_hp_space *space;
    cq_functionals rows; /* node by node, and then at the anchor of each prescribed function */
    size_t *first_nodes; /* of each panel, and one more */
    double *places, *weights;
} cq_hp_data;

cq_status cq_hp_data_create(cq_pool *pool, const cq_hp_space *space, cq_hp_data *data,
                            cq_error *error);

void cq_hp_right_side(const cq_hp_data *data, cq_complex s, const cq_complex *rows,
                      cq_complex *right_side);
