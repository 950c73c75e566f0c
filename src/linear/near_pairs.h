/* The pairs of unknowns that lie within a far rule's reach, and what the rule misses of their
 * entries. No MPI. */
#pragma once

#include "linear/entries.h"
#include "linear/member.h"

/* Those of one member's leaves, by rows. A pair that is mirrored stands above the diagonal alone.
 */
typedef struct cq_near_pairs {
    size_t count;
    size_t *firsts;      /* of each place's pairs, and one more */
    uint32_t *columns;   /* as places, ascending in each row */
    size_t *mirror_ends; /* by grain: where its kind ends if that is symmetric, and else 0 */
    size_t row_count, leaf_count;
    const cq_cluster **leaves;
} cq_near_pairs;

static inline bool cq_is_mirrored(const cq_near_pairs *pairs, size_t row, size_t column) {
    return column > row && column < pairs->mirror_ends[row / CQ_CLUSTER_GRAIN];
}

cq_status cq_near_pairs_find(cq_pool *pool, const cq_entries *entries, cq_member member,
                             double reach, cq_near_pairs *pairs, cq_error *error);

/* For each pair, the exact entry less the rule's, at the entries' frequency. */
cq_status cq_near_pairs_defects(const cq_near_pairs *pairs, cq_entries *entries,
                                float _Complex *defects, cq_error *error);
