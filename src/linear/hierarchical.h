/* A hierarchical matrix: each far block of a partition as a sum of crosses, and the others whole.
 * Vectors are lines over the tree's places. No MPI. */
#pragma once

#include "linear/partition.h"

typedef struct cq_hierarchical cq_hierarchical;

/* Keeps the entries, the partition and `pool`, and grows in that. */
cq_status cq_hierarchical_create(cq_pool *pool, cq_entries *entries, cq_block_partition partition,
                                 cq_hierarchical **matrix, cq_error *error);

/* At the entries' frequency, each block to this relative accuracy. It reuses the last one's memory.
 */
cq_status cq_hierarchical_assemble(cq_hierarchical *matrix, double accuracy, cq_error *error);

double cq_hierarchical_bytes(const cq_hierarchical *matrix);

void cq_hierarchical_add_product(const cq_hierarchical *matrix, const double *vector, double *sum);

/* Adds the entries between a cluster's own places to a square array, by rows. */
void cq_hierarchical_add_diagonal(const cq_hierarchical *matrix, const cq_cluster *cluster,
                                  float _Complex *square);
