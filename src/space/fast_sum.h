/* The field of many panels at many targets, in far less than the product of their numbers.
 *
 * Going down a tree over the panels, the targets that are well apart from a cluster take its field
 * from equivalent sources. Where too many of those would be needed, the cluster or the targets are
 * halved. Nothing is stored, and what is near or few is summed as it stands. No MPI.
 */
#pragma once

#include "lowrank/clusters.h"
#include "space/equivalents.h"

/* Fewer targets than this never pay. */
enum { CQ_FEWEST_FAST_TARGETS = 64 };

typedef struct cq_panel_tree {
    int dimension;
    cq_cluster_tree clusters;
    const cq_box *boxes;
    const double *reaches; /* from each panel's box, beyond which its computed field is smooth */
} cq_panel_tree;

/* Keeps the boxes and the reaches. */
cq_status cq_panel_tree_create(cq_pool *pool, int dimension, size_t count, const cq_box *boxes,
                               const double *reaches, cq_panel_tree *tree, cq_error *error);

enum { CQ_MOST_EXACT = 1024 };

typedef struct cq_fast_sum {
    const cq_panel_tree *tree;
    cq_kernel *kernel; /* tuned, and without shifts */
    bool far;          /* the targets are planes */
    double accuracy;   /* relative to the field of each cluster at its targets */
    double panel_cost; /* of one panel at one target, in values of the kernel */

    /* Writes the field of these panels at up to CQ_MOST_EXACT targets, in their order. */
    void (*exact)(void *context, size_t panel_count, const size_t *panels, size_t count,
                  const cq_target *targets, cq_complex *field);
    void *context;
} cq_fast_sum;

/* Adds the field of all panels to each target's value. It reorders the targets, of which there must
 * be one. */
cq_status cq_fast_sum_add(const cq_fast_sum *sum, size_t count, cq_target *targets,
                          cq_complex *values, cq_error *error);
