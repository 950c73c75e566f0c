/* The far rule of the Calderon operator on triangles. Each integral is taken at the midpoints of
 * the edges. That is of degree 2, yet leaves a hat only one node on each edge from its vertex.
 * A constant has no nodes to save, and takes the inner rule of that degree, which errs less. */
#pragma once

#include "bem/regions.h"
#include "space/operator.h"

/* Keeps the regions, and the operator's balances and kinds. */
cq_status cq_midpoint_rule_create(cq_pool *pool, const cq_regions *regions,
                                  const cq_operator *matrix, cq_cluster_tree tree,
                                  cq_far_rule **rule, cq_error *error);
