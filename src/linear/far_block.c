#include "linear/far_block.h"

/* Of the error that a block would have, if the whole matrix's were spread evenly. The diagonal is
 * about 1. So a block that has decayed costs nothing. */
#define NEGLIGIBLE_SHARE 1e-3

/* A modified scheme's steps leave either a low rank or nearly the full one. */
enum { MOST_STEPPED_RANK = 32 };

/* Neighbouring functions share panels, so an exact entry costs this many times as much in a line
 * as in a block. A small block is thus cheaper whole, with about the typical rank. */
enum { LINE_COST = 3, TYPICAL_RANK = 14 };

typedef struct source {
    cq_entries *entries;
    const cq_cluster *const *clusters;
    const double *whole; /* its rows; or null */
} source;

cq_status cq_far_block_work_create(cq_entries *entries, cq_far_block_work *work, cq_error *error) {
    *work = (cq_far_block_work){.entries = entries};
    return cq_cross_work_create(entries->pool, &work->crosses, error);
}

static cq_status line_of(void *context, int side, size_t index, double *line, cq_error *error) {
    const source *from = context;
    const cq_cluster *over = from->clusters[!side];
    if (!from->whole) {
        return cq_entries_lines(from->entries, side, from->clusters[side]->first + index, 1, over,
                                line, error);
    }
    const cq_lines rows = {.length = from->clusters[CQ_COLUMNS]->count, .values = from->whole};
    for (size_t i = 0; i < over->count; i++) {
        cq_line_set(line, i,
                    i >= over->item_count ? 0
                    : side == CQ_ROWS     ? cq_lines_entry(rows, index, i)
                                          : cq_lines_entry(rows, i, index));
    }
    return CQWAVE_OK;
}

cq_status cq_far_block_approximate(cq_far_block_work *work, const cq_matrix_block *block,
                                   double accuracy, cq_crosses *crosses, cq_error *error) {
    cq_entries *entries = work->entries;
    const cq_cluster *rows = block->clusters[CQ_ROWS];
    const cq_cluster *columns = block->clusters[CQ_COLUMNS];
    const size_t size = rows->item_count * columns->item_count;
    const size_t even_rank = size / (rows->item_count + columns->item_count);
    source from = {entries, .clusters = block->clusters};
    if (!entries->rule && even_rank < (size_t)LINE_COST * TYPICAL_RANK) {
        CQ_RESERVE(entries->pool, work->whole, work->whole_room,
                   2 * rows->item_count * columns->count, error);
        CQ_TRY(cq_entries_lines(entries, CQ_ROWS, rows->first, rows->item_count, columns,
                                work->whole, error));
        from.whole = work->whole;
    }
    if (entries->rule) { /* crosses that followed its noise would never end */
        const cq_box both = cq_box_union(rows->box, columns->box);
        accuracy = fmax(accuracy, cq_far_rule_noise(entries->rule, cq_box_diagonal(both)));
    }
    const bool stepped = entries->frequency.shift_step > 0;
    const double share = sqrt((double)size) / (double)entries->tree.root->count;
    const cq_cross_block asked = {{rows, columns},
                                  line_of,
                                  &from,
                                  accuracy,
                                  NEGLIGIBLE_SHARE * accuracy * share,
                                  stepped ? cq_min(even_rank, MOST_STEPPED_RANK) : even_rank};
    return cq_cross_approximate(work->crosses, &asked, crosses, error);
}
