/* A binary tree over items in space, which puts them in an order where each cluster is a run. */
#pragma once

#include <stdint.h>

#include "base/memory.h"
#include "base/numeric.h"

/* Every cluster starts and ends at a multiple of this, so that its loops have whole vectors. */
enum { CQ_CLUSTER_GRAIN = 16 };

#define CQ_NO_ITEM SIZE_MAX
#define CQ_MIXED_KINDS SIZE_MAX

typedef struct cq_cluster {
    size_t first, count; /* of its places */
    size_t item_count;   /* with one kind, the places after so many are padding */
    size_t kind;
    cq_box box;
    double item_size;                     /* the largest diagonal */
    const struct cq_cluster *children[2]; /* null in a leaf */
} cq_cluster;

typedef struct cq_cluster_tree {
    const cq_cluster *root;
    const size_t *items; /* at each place; CQ_NO_ITEM in the padding */
} cq_cluster_tree;

/* Items of different kinds are parted first; null `kinds` are all 0. There must be an item, and
 * `leaf_size` is a multiple of the grain. */
cq_status cq_cluster_tree_create(cq_pool *pool, size_t count, const cq_box *boxes,
                                 const size_t *kinds, size_t leaf_size, cq_cluster_tree *tree,
                                 cq_error *error);
