#include "base/memory.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { ALIGNMENT = 64 };

struct cq_pool_entry {
    struct cq_pool_entry *older;
    void (*release)(void *resource);
    void *resource;
};

void cq_pool_release(cq_pool *pool) {
    while (pool->newest) {
        struct cq_pool_entry *entry = pool->newest;
        pool->newest = entry->older;
        if (entry->release) {
            entry->release(entry->resource);
        }
        free(entry);
    }
}

void *cq_pool_allocate(cq_pool *pool, size_t count, size_t size, cq_error *error) {
    const size_t overhead = sizeof(struct cq_pool_entry) + ALIGNMENT;
    /* calloc leaves untouched pages unmapped, so reserve room costs no memory. */
    struct cq_pool_entry *entry =
        count <= (SIZE_MAX / 2) / size ? calloc(1, overhead + count * size) : NULL;
    if (!entry) {
        cq_error_set(error, "out of memory: could not allocate %.3g GB",
                     (double)count * (double)size / 1e9);
        return NULL;
    }
    entry->older = pool->newest;
    pool->newest = entry;
    char *start = (char *)(entry + 1);
    return start + (ALIGNMENT - (uintptr_t)start % ALIGNMENT);
}

cq_status cq_pool_defer(cq_pool *pool, void (*release)(void *resource), void *resource,
                        cq_error *error) {
    if (!cq_pool_allocate(pool, 0, 1, error)) {
        release(resource);
        return CQWAVE_FAILURE;
    }
    pool->newest->release = release;
    pool->newest->resource = resource;
    return CQWAVE_OK;
}

static void release_inner(void *inner) {
    cq_pool_release(inner);
}

cq_status cq_pool_nest(cq_pool *pool, cq_pool **inner, cq_error *error) {
    CQ_ALLOCATE(pool, *inner, 1, error);
    return cq_pool_defer(pool, release_inner, *inner, error);
}

void *cq_pool_reserve(cq_pool *pool, void *items, size_t *capacity, size_t needed, size_t size,
                      cq_error *error) {
    if (items && needed <= *capacity) {
        return items;
    }
    const size_t larger = needed > 2 * *capacity ? needed + 8 : 2 * *capacity;
    void *grown = cq_pool_allocate(pool, larger, size, error);
    if (grown) {
        if (items) {
            memcpy(grown, items, *capacity * size);
        }
        *capacity = larger;
    }
    return grown;
}

void *cq_pool_copy(cq_pool *pool, const void *items, size_t count, size_t size, cq_error *error) {
    void *copy = cq_pool_allocate(pool, count, size, error);
    return copy && count > 0 ? memcpy(copy, items, count * size) : copy;
}

cq_status cq_format(cq_pool *pool, const char **text, cq_error *error, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *buffer;
    CQ_ALLOCATE(pool, buffer, size, error);
    va_start(arguments, format);
    vsnprintf(buffer, size, format, arguments);
    va_end(arguments);
    *text = buffer;
    return CQWAVE_OK;
}
