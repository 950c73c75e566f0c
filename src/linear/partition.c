#include "linear/partition.h"

#include <stdlib.h>

/* A block is far if its smaller cluster is at most so many gaps wide, and the gap is this share of
 * the largest support, within which no kernel is smooth. */
#define WIDEST 4.0
#define LEAST_GAP 0.25

typedef struct cutting {
    const cq_entries *entries;
    cq_member member;
    double *loads; /* of each member */
    cq_block_partition *partition;
} cutting;

static bool is_far(const cq_cluster *rows, const cq_cluster *columns) {
    const double gap = cq_box_gap(rows->box, columns->box);
    return fmin(cq_box_diagonal(rows->box), cq_box_diagonal(columns->box)) < WIDEST * gap &&
           gap > LEAST_GAP * fmax(rows->item_size, columns->item_size);
}

/* About the entries that a block will hold. A rank grows as the cube root of the side. */
static double load_of(const cq_matrix_block *block) {
    const double rank_scale = 2;
    const double rows = (double)block->clusters[CQ_ROWS]->count;
    const double columns = (double)block->clusters[CQ_COLUMNS]->count;
    return block->far ? (rows + columns) * rank_scale * cbrt(fmin(rows, columns)) : rows * columns;
}

/* A far block goes to the member that has least so far. */
static void deal(cutting *state, cq_matrix_block block) {
    cq_block_partition *made = state->partition;
    size_t owner = cq_owner_of(state->entries->tree, block.clusters[CQ_ROWS], state->member);
    for (size_t i = 0; block.far && i < state->member.count; i++) {
        owner = state->loads[i] < state->loads[owner] ? i : owner;
    }
    state->loads[owner] += load_of(&block);
    if (owner == state->member.index && made->blocks) {
        made->blocks[made->count] = block;
    }
    made->count += owner == state->member.index;
}

/* Only counts them while the partition has no blocks. */
static void cut(cutting *state, const cq_cluster *rows, const cq_cluster *columns) {
    assert(rows && columns);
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
        deal(state, (cq_matrix_block){{rows, columns}, far, mirrored});
        return;
    }
    const bool columns_first =
        !rows->children[0] ||
        (columns->children[0] && (pure ? cq_box_diagonal(columns->box) > cq_box_diagonal(rows->box)
                                       : columns->kind == CQ_MIXED_KINDS));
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

cq_status cq_block_partition_create(cq_pool *pool, const cq_entries *entries, cq_member member,
                                    cq_block_partition *partition, cq_error *error) {
    CQ_SCRATCH(scratch);
    cutting state = {entries, member, .partition = partition};
    *partition = (cq_block_partition){0};
    CQ_ALLOCATE(&scratch, state.loads, member.count, error);
    cut(&state, entries->tree.root, entries->tree.root);
    CQ_ALLOCATE(&scratch, state.loads, member.count, error);
    CQ_ALLOCATE(pool, partition->blocks, partition->count, error);
    partition->count = 0;
    cut(&state, entries->tree.root, entries->tree.root);
    double total = 0;
    for (size_t i = 0; i < member.count; i++) {
        total += state.loads[i];
    }
    partition->share = state.loads[member.index] / total;
    qsort(partition->blocks, partition->count, sizeof *partition->blocks, by_place);
    return CQWAVE_OK;
}
