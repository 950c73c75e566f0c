#include "linear/partition.h"

#include <stdlib.h>

/* A block is far if its smaller cluster is at most so many gaps wide, and the gap is this share of
 * the largest support, within which no kernel is smooth. */
#define WIDEST 4.0
#define LEAST_GAP 0.25

typedef struct cutting {
    const cq_entries *entries;
    cq_member member;
    double *loads; /* of each member, by far blocks */
    cq_partition *partition;
} cutting;

static bool is_far(const cq_cluster *rows, const cq_cluster *columns) {
    const double gap = cq_box_gap(rows->box, columns->box);
    return fmin(cq_box_diagonal(rows->box), cq_box_diagonal(columns->box)) < WIDEST * gap &&
           gap > LEAST_GAP * fmax(rows->item_size, columns->item_size);
}

/* To the member that has least so far. Ranks grow about as the root of a block's side. */
static size_t deal_far(cutting *state, const cq_cluster *rows, const cq_cluster *columns) {
    size_t least = 0;
    for (size_t i = 1; i < state->member.count; i++) {
        least = state->loads[i] < state->loads[least] ? i : least;
    }
    state->loads[least] +=
        (double)(rows->count + columns->count) * cbrt((double)cq_min(rows->count, columns->count));
    return least;
}

/* Only counts them while the partition has no blocks. */
static void cut(cutting *state, const cq_cluster *rows, const cq_cluster *columns) {
    const bool pure = rows->kind != CQ_MIXED_KINDS && columns->kind != CQ_MIXED_KINDS;
    const bool mirrored =
        pure && rows != columns && cq_entries_mirror(state->entries, rows->first, columns->first);
    if (mirrored && rows->first >= columns->first + columns->count) {
        return;
    }
    const bool apart = rows->first >= columns->first + columns->count ||
                       columns->first >= rows->first + rows->count;
    const bool far = pure && apart && is_far(rows, columns);
    if (far || (!rows->children[0] && !columns->children[0])) {
        cq_partition *made = state->partition;
        const size_t owner = far ? deal_far(state, rows, columns)
                                 : cq_owner_of(state->entries->tree, rows, state->member.count);
        if (owner == state->member.index && made->blocks) {
            made->blocks[made->count] = (cq_matrix_block){{rows, columns}, far, mirrored};
        }
        made->count += owner == state->member.index;
        return;
    }
    const bool mixed[2] = {rows->kind == CQ_MIXED_KINDS, columns->kind == CQ_MIXED_KINDS};
    const bool columns_first =
        !rows->children[0] ||
        (columns->children[0] &&
         (pure ? cq_box_diagonal(columns->box) > cq_box_diagonal(rows->box) : mixed[1]));
    for (int i = 0; i < 2; i++) {
        if (rows == columns) {
            cut(state, rows->children[i], columns->children[0]);
            cut(state, rows->children[i], columns->children[1]);
        } else {
            cut(state, columns_first ? rows : rows->children[i],
                columns_first ? columns->children[i] : columns);
        }
    }
}

static int by_place(const void *first, const void *second) {
    const cq_cluster *const *a = ((const cq_matrix_block *)first)->clusters;
    const cq_cluster *const *b = ((const cq_matrix_block *)second)->clusters;
    const int side = a[CQ_ROWS]->first != b[CQ_ROWS]->first ? CQ_ROWS : CQ_COLUMNS;
    return (a[side]->first > b[side]->first) - (a[side]->first < b[side]->first);
}

cq_status cq_partition_create(cq_pool *pool, const cq_entries *entries, cq_member member,
                              cq_partition *partition, cq_error *error) {
    CQ_SCRATCH(scratch);
    cutting state = {entries, member, .partition = partition};
    *partition = (cq_partition){0};
    CQ_ALLOCATE(&scratch, state.loads, member.count, error);
    cut(&state, entries->tree.root, entries->tree.root);
    CQ_ALLOCATE(&scratch, state.loads, member.count, error);
    CQ_ALLOCATE(pool, partition->blocks, partition->count, error);
    partition->count = 0;
    cut(&state, entries->tree.root, entries->tree.root);
    qsort(partition->blocks, partition->count, sizeof *partition->blocks, by_place);
    return CQWAVE_OK;
}
