/* Pools own memory and other resources, so that an early return leaks nothing.
 *
 * A function that takes a pool leaves its results there; they live until the pool is released.
 */
#pragma once

#include <stddef.h>

#include "base/error.h"

/* A zeroed pool is empty and ready. */
typedef struct cq_pool {
    struct cq_pool_entry *newest;
} cq_pool;

/* Releases everything, newest first. The pool can be used again. */
void cq_pool_release(cq_pool *pool);

/* Declares a pool that is released when it goes out of scope. */
#define CQ_SCRATCH(name) cq_pool name __attribute__((cleanup(cq_pool_release))) = {NULL}

/* Zeroed and aligned to a cache line; null, with a message, if memory runs out. */
void *cq_pool_allocate(cq_pool *pool, size_t count, size_t size, cq_error *error);

/* Calls release(resource) with the pool's release, or at once if this call fails. */
cq_status cq_pool_defer(cq_pool *pool, void (*release)(void *resource), void *resource,
                        cq_error *error);

/* An empty pool that may be released sooner than this one, and is released with it at the latest.
 */
cq_status cq_pool_nest(cq_pool *pool, cq_pool **inner, cq_error *error);

/* Points `pointer` at `count` zeroed items, or returns from the calling function. */
#define CQ_ALLOCATE(pool, pointer, count, error)                                                   \
    do {                                                                                           \
        (pointer) = cq_pool_allocate(pool, count, sizeof(__typeof__(*(pointer))), error);          \
        if (!(pointer)) {                                                                          \
            return CQWAVE_FAILURE;                                                                 \
        }                                                                                          \
    } while (0)

/* Returns `items`, or a larger copy that holds `needed`; null if memory runs out. */
void *cq_pool_reserve(cq_pool *pool, void *items, size_t *capacity, size_t needed, size_t size,
                      cq_error *error);

/* Makes room for `needed` items in a growing array, or returns from the calling function. */
#define CQ_RESERVE(pool, pointer, capacity, needed, error)                                         \
    do {                                                                                           \
        void *grown = cq_pool_reserve(pool, pointer, &(capacity), needed,                          \
                                      sizeof(__typeof__(*(pointer))), error);                      \
        if (!grown) {                                                                              \
            return CQWAVE_FAILURE;                                                                 \
        }                                                                                          \
        (pointer) = grown;                                                                         \
    } while (0)

/* A copy of the items; null if memory runs out. */
void *cq_pool_copy(cq_pool *pool, const void *items, size_t count, size_t size, cq_error *error);

/* Points `pointer` at a copy in the pool, or returns from the calling function. An array that has
 * grown in a scratch pool leaves its earlier copies and its spare room behind. */
#define CQ_KEEP(pool, pointer, count, error)                                                       \
    do {                                                                                           \
        (pointer) = cq_pool_copy(pool, pointer, count, sizeof(__typeof__(*(pointer))), error);     \
        if (!(pointer)) {                                                                          \
            return CQWAVE_FAILURE;                                                                 \
        }                                                                                          \
    } while (0)

/* Formats a new string. */
cq_status cq_format(cq_pool *pool, const char **text, cq_error *error, const char *format, ...)
    CQ_PRINTF(4);

#define CQ_COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
