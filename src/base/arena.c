#include "base/arena.h"

#include "base/numeric.h"

/* A chunk holds several of the piece that it was made for, so little of its end goes unused. */
enum { ALIGNMENT = 64, LEAST_CHUNK = 1 << 24, PIECES_IN_CHUNK = 8, SMALL_PIECE = 1 << 18 };

typedef struct cq_arena_chunk {
    _Alignas(ALIGNMENT) struct cq_arena_chunk *next; /* its bytes follow it */
    size_t size, used;
} chunk;

void *cq_arena_take(cq_arena *arena, size_t bytes, cq_error *error) {
    bytes = cq_divide_up(bytes, ALIGNMENT) * ALIGNMENT;
    chunk **link = arena->current ? &arena->current : &arena->first;
    while (*link && (*link)->used + bytes > (*link)->size) {
        link = &(*link)->next;
    }
    if (!*link) {
        const size_t size = cq_max(LEAST_CHUNK, PIECES_IN_CHUNK * bytes);
        *link = cq_pool_allocate(arena->pool, sizeof(chunk) + size, 1, error);
        if (!*link) {
            return NULL;
        }
        (*link)->size = size;
    }
    chunk *found = *link;
    /* A large piece may pass over chunks that smaller ones can still fill. */
    arena->current = bytes <= SMALL_PIECE ? found : arena->current;
    found->used += bytes;
    return (char *)(found + 1) + (found->used - bytes);
}

void cq_arena_clear(cq_arena *arena) {
    for (chunk *each = arena->first; each; each = each->next) {
        each->used = 0;
    }
    arena->current = NULL;
}
