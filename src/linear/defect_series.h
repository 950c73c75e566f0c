/* A polynomial in s with real coefficients, through the defects of near pairs at a few frequencies
 * of a plan. Each of those counts twice, with its conjugate, and the polynomial's error is causal.
 */
#pragma once

#include "linear/near_pairs.h"
#include "linear/solver.h"

enum { CQ_MOST_SERIES_TERMS = 10 };

typedef struct cq_defect_series {
    size_t pair_count, term_count;
    bool converged;
    double unit; /* of s */
    /* Newton's form. With w the product of (s - node)(s - conj node) over the earlier terms, each
     * is w (a + b (s - Re node) / Im node). */
    cq_complex nodes[CQ_MOST_SERIES_TERMS];
    float _Complex *coefficients[CQ_MOST_SERIES_TERMS]; /* a + i b */
} cq_defect_series;

/* Collective. It gives up when more terms would not pay. It leaves the entries at some frequency,
 * and uses `values` as room for one value a pair. */
cq_status cq_defect_series_fit(cq_pool *pool, MPI_Comm group, const cq_near_pairs *pairs,
                               cq_entries *entries, cq_sweep sweep, float _Complex *values,
                               cq_defect_series *series, cq_error *error);

void cq_defect_series_at(const cq_defect_series *series, cq_complex s, float _Complex *values);
