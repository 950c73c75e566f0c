/* Sorting and partitioning indices, in ways that leave no tie to chance. */
#pragma once

#include "base/memory.h"

typedef struct cq_ranked {
    double rank;
    size_t index;
} cq_ranked;

/* By rank, then by index. */
void cq_ranked_sort(cq_ranked *items, size_t count);

/* Moves to the front the `least` items that sorting would put there, in linear time. */
void cq_ranked_part(cq_ranked *items, size_t count, size_t least);

/* Disjoint sets, each named by its least member. At first each index is alone. */
cq_status cq_sets_create(cq_pool *pool, size_t count, size_t **parents, cq_error *error);
size_t cq_sets_find(size_t *parents, size_t member);
void cq_sets_join(size_t *parents, size_t first, size_t second);
