/* Cuts a square matrix into blocks between clusters, which serve at every frequency. No MPI. */
#pragma once

#include "linear/entries.h"
#include "linear/member.h"

typedef struct cq_matrix_block {
    const cq_cluster *clusters[2]; /* of its rows and its columns */
    bool far;                      /* so it has a low rank */
    bool mirrored;                 /* it stands for its transpose too */
} cq_matrix_block;

/* In the order of their first rows. */
typedef struct cq_block_partition {
    size_t count;
    cq_matrix_block *blocks;
    double share; /* of the whole matrix's cost, roughly */
} cq_block_partition;

/* One member's blocks. */
cq_status cq_block_partition_create(cq_pool *pool, const cq_entries *entries, cq_member member,
                                    cq_block_partition *partition, cq_error *error);
