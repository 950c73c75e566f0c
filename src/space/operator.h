/* The seam between operators and solvers: any block of a matrix, at any frequency. No MPI. */
#pragma once

#include <string.h>

#include "base/error.h"
#include "space/far_rule.h"

/* Any rows and columns, in any order; either list may be empty. */
typedef struct cq_block {
    size_t row_count, column_count;
    const size_t *rows, *columns;
    cq_complex *entries; /* the caller's: entries[column * stride + row] */
    size_t stride;
} cq_block;

/* Its rows are its columns, so symmetry saves half the work. */
static inline bool cq_block_is_diagonal(const cq_block *block) {
    return block->row_count > 0 && block->row_count == block->column_count &&
           memcmp(block->rows, block->columns, block->row_count * sizeof *block->rows) == 0;
}

/* The first member of each operator. */
typedef struct cq_operator {
    /* Overwrites every entry of the block. What the operator has cached for one block it keeps
     * when it is asked for others. */
    cq_status (*fill)(struct cq_operator *self, cq_frequency frequency, const cq_block *block,
                      cq_error *error);
    size_t row_count, column_count;
    const cq_box *boxes; /* around each unknown */

    /* Cached for an entry, on average; the shifts only in a modified scheme. A diagonal block
     * needs half. */
    double cache_bytes_per_entry, shift_bytes_per_entry;

    /* Tells it the largest |s| to come, and how many; null if it has no use for that. */
    void (*expect)(struct cq_operator *self, double top_frequency, size_t solve_count);

    /* The rest is for compression, and null in an operator that does not offer it. Its entries are
     * balanced: entry (i, j) is taken times balances[i] / balances[j]. */
    const double *balances;
    const size_t *kinds;   /* by unknown: between two kinds, distant entries have one kernel */
    const bool *symmetric; /* by unknown: the balanced entries within its kind are */
    /* Null if `fill` is all there is. The rule keeps the tree, whose kinds are these. */
    cq_status (*create_far_rule)(struct cq_operator *self, cq_pool *pool, cq_cluster_tree tree,
                                 cq_far_rule **rule, cq_error *error);
    /* A solution's relative error from that rule, times the reach to the power of its order. */
    double (*far_defect)(const struct cq_operator *self, cq_complex s);
    bool has_poles; /* in s, which no polynomial follows */
} cq_operator;
