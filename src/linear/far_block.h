/* The cross approximation of one block of an operator. No MPI. */
#pragma once

#include "linear/partition.h"

typedef struct cq_far_block_work {
    cq_entries *entries;
    cq_cross_work *crosses;
    double *whole;
    size_t whole_room;
} cq_far_block_work;

/* It keeps the entries, and grows in their pool. */
cq_status cq_far_block_work_create(cq_entries *entries, cq_far_block_work *work, cq_error *error);

/* To this relative accuracy. The crosses have not converged if they would save nothing. */
cq_status cq_far_block_approximate(cq_far_block_work *work, const cq_matrix_block *block,
                                   double accuracy, cq_crosses *crosses, cq_error *error);
