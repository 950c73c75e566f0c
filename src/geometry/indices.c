#include "geometry/indices.h"

#include "base/numeric.h"

enum { FEW = 12 }; /* so many are sorted fastest by insertion */

static bool precedes(cq_ranked a, cq_ranked b) {
    return a.rank != b.rank ? a.rank < b.rank : a.index < b.index;
}

static void swap(cq_ranked *a, cq_ranked *b) {
    const cq_ranked kept = *a;
    *a = *b;
    *b = kept;
}

/* Returns the place of a pivot, with the lesser items before it. Pivots are taken at scattered
 * places, so that no regular order is slow. */
static size_t partition(cq_ranked *items, size_t count) {
    const double turns = CQ_GOLDEN * (double)(count + items->index % 1024);
    swap(&items[(size_t)((turns - (double)(size_t)turns) * (double)(count - 1))],
         &items[count - 1]);
    const cq_ranked pivot = items[count - 1];
    size_t lesser = 0;
    for (size_t i = 0; i + 1 < count; i++) {
        const bool before = precedes(items[i], pivot);
        swap(&items[i], &items[lesser]);
        lesser += before;
    }
    swap(&items[lesser], &items[count - 1]);
    return lesser;
}

void cq_ranked_sort(cq_ranked *items, size_t count) {
    while (count > FEW) { /* only the shorter part recurs */
        const size_t place = partition(items, count);
        const size_t after = count - place - 1;
        cq_ranked_sort(place < after ? items : items + place + 1, cq_min(place, after));
        items += place < after ? place + 1 : 0;
        count = cq_max(place, after);
    }
    for (size_t i = 1; i < count; i++) {
        for (size_t j = i; j > 0 && precedes(items[j], items[j - 1]); j--) {
            swap(&items[j], &items[j - 1]);
        }
    }
}

void cq_ranked_part(cq_ranked *items, size_t count, size_t least) {
    while (least > 0 && least < count) {
        const size_t place = partition(items, count);
        if (least <= place) {
            count = place;
        } else {
            items += place + 1;
            count -= place + 1;
            least -= place + 1;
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
