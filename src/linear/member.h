#pragma once

#include <assert.h>

#include "lowrank/clusters.h"

/* One of the ranks that share a matrix. What is near the diagonal is dealt to them in runs of
 * places, so that each keeps the integrals of its own. */
typedef struct cq_member {
    size_t index, count;
    size_t runs; /* that each gets; more make it more typical of the whole */
} cq_member;

static inline size_t cq_owner_of(cq_cluster_tree tree, const cq_cluster *rows, cq_member member) {
    assert(member.count > 0 && tree.root->count > 0);
    const size_t middle = rows->first + rows->count / 2;
    return middle * member.count * member.runs / tree.root->count % member.count;
}
