#pragma once

#include "lowrank/clusters.h"

/* One of the ranks that share a matrix. */
typedef struct cq_member {
    size_t index, count;
} cq_member;

/* What is near the diagonal goes to the members in runs, so each keeps the integrals of its own. */
static inline size_t cq_owner_of(cq_cluster_tree tree, const cq_cluster *rows, size_t count) {
    return (rows->first + rows->count / 2) * count / tree.root->count;
}
