/* Memory for many pieces of changing sizes, which are all given back at once and then taken anew.
 */
#pragma once

#include "base/memory.h"

/* With only its pool set it is empty and ready. It grows in that. */
typedef struct cq_arena {
    cq_pool *pool;
    struct cq_arena_chunk *first, *current;
} cq_arena;

/* Aligned to a cache line, but not zeroed; null, with a message, if memory runs out. */
void *cq_arena_take(cq_arena *arena, size_t bytes, cq_error *error);

void cq_arena_clear(cq_arena *arena);
