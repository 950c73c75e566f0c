/* A balanced tree of bounding boxes over any items, and the searches that it speeds up. */
#pragma once

#include "base/memory.h"
#include "geometry/shape.h"

/* A node's first child follows it. */
typedef struct cq_box_node {
    cq_box box;
    size_t second_child; /* 0 in a leaf */
    size_t item;         /* of a leaf */
} cq_box_node;

typedef struct cq_box_tree {
    size_t node_count;  /* 2 n - 1 for n items, or 0 */
    cq_box_node *nodes; /* the first holds them all */
} cq_box_tree;

/* Each node halves its items along the longest side of their centres' box, with ties by index.
 * Stored results depend on the order of the leaves. Null `centers` are those of the boxes. */
cq_status cq_box_tree_create(cq_pool *pool, size_t count, const cq_box *boxes,
                             const cq_vec *centers, cq_box_tree *tree, cq_error *error);

/* Also the first member of a search's own state. */
typedef struct cq_box_search {
    /* May lower `limit`; a negative one ends the search. */
    void (*visit)(struct cq_box_search *search, size_t item);
    double limit;
    cq_box near;
    /* Null for the gap between `near` and the node's box. */
    double (*score)(const struct cq_box_search *search, size_t node);
} cq_box_search;

/* Opens the nodes whose scores are within `limit`, the lesser first, and visits the leaves. */
void cq_box_tree_search(const cq_box_tree *tree, cq_box_search *search);

/* From a point to the nearest of the items' boxes; infinite if there is none. */
double cq_box_tree_gap(const cq_box_tree *tree, cq_vec point);

/* Far more than rounding makes of a distance within the tree. A search that must meet all the
 * items that tie for the nearest keeps its limit so much above the least distance. */
double cq_box_tree_slack(const cq_box_tree *tree);

/* The least product of a vector with a point of the box. */
static inline double cq_box_least_along(cq_box box, cq_vec way) {
    return cq_dot(way,
                  (cq_vec){way.x > 0 ? box.low.x : box.high.x, way.y > 0 ? box.low.y : box.high.y,
                           way.z > 0 ? box.low.z : box.high.z});
}
