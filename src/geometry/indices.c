#include "geometry/indices.h"

#include <stdlib.h>

#include "base/numeric.h"

static int compare_ranked(const void *first, const void *second) {
    const cq_ranked *a = first;
    const cq_ranked *b = second;
    return a->rank != b->rank ? (a->rank > b->rank) - (a->rank < b->rank)
                              : (a->index > b->index) - (a->index < b->index);
}

void cq_ranked_sort(cq_ranked *items, size_t count) {
    qsort(items, count, sizeof *items, compare_ranked);
}

static void swap(cq_ranked *a, cq_ranked *b) {
    const cq_ranked kept = *a;
    *a = *b;
    *b = kept;
}

/* Quickselect. Pivots are taken at scattered places, so that no regular order makes it slow. */
void cq_ranked_part(cq_ranked *items, size_t count, size_t least) {
    const size_t scatter = 2654435761U; /* Knuth's multiplier */
    for (size_t round = 1; least > 0 && least < count; round++) {
        swap(&items[round * scatter % count], &items[count - 1]);
        const cq_ranked pivot = items[count - 1];
        size_t lesser = 0;
        for (size_t i = 0; i + 1 < count; i++) {
            const bool before = (items[i].rank < pivot.rank) |
                                ((items[i].rank == pivot.rank) & (items[i].index < pivot.index));
            swap(&items[i], &items[lesser]);
            lesser += before;
        }
        swap(&items[lesser], &items[count - 1]);
        if (least <= lesser) {
            count = lesser;
        } else {
            items += lesser + 1;
            count -= lesser + 1;
            least -= lesser + 1;
        }
    }
}

cq_status cq_sets_create(cq_pool *pool, size_t count, size_t **parents, cq_error *error) {
    CQ_ALLOCATE(pool, *parents, count, error);
    for (size_t i = 0; i < count; i++) {
        (*parents)[i] = i;
    }
    return CQWAVE_OK;
}

size_t cq_sets_find(size_t *parents, size_t member) {
    while (parents[member] != member) {
        parents[member] = parents[parents[member]];
        member = parents[member];
    }
    return member;
}

void cq_sets_join(size_t *parents, size_t first, size_t second) {
    const size_t a = cq_sets_find(parents, first);
    const size_t b = cq_sets_find(parents, second);
    parents[cq_max(a, b)] = cq_min(a, b);
}
