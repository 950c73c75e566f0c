/* Adaptive cross approximation: a block as a sum of products of a column and a row, found from a
 * few of its own columns and rows. */
#pragma once

#include "lowrank/clusters.h"
#include "lowrank/lines.h"

enum { CQ_ROWS, CQ_COLUMNS };

typedef struct cq_cross_block {
    const cq_cluster *clusters[2]; /* of its rows and its columns; each of one kind */
    /* Writes a row or a column, whose index counts within its cluster, as a line. That is as long
     * as the other cluster, and has zeros in its padding. */
    cq_status (*line)(void *context, int side, size_t index, double *line, cq_error *error);
    void *context;
    double accuracy;   /* relative to the block, in the Frobenius norm */
    double negligible; /* an error of this norm is allowed however small the block is */
    size_t most_rank;
} cq_cross_block;

/* Entry (i, j) is the sum over k of factors[CQ_ROWS][k][i] factors[CQ_COLUMNS][k][j]. */
typedef struct cq_crosses {
    bool converged; /* within the most rank; otherwise the factors mean nothing */
    cq_lines factors[2];
} cq_crosses;

typedef struct cq_cross_work cq_cross_work;

/* It keeps `pool`, and grows in it. */
cq_status cq_cross_work_create(cq_pool *pool, cq_cross_work **work, cq_error *error);

/* The factors are doubles in the workspace, and hold until its next use. */
cq_status cq_cross_approximate(cq_cross_work *work, const cq_cross_block *block,
                               cq_crosses *crosses, cq_error *error);
