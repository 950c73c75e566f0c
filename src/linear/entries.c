#include "linear/entries.h"

/* Smaller blocks would not have a rank that pays. */
enum { LEAF_SIZE = 48 };

cq_status cq_entries_create(cq_pool *pool, cq_operator *matrix, bool by_rule, cq_entries *entries,
                            cq_error *error) {
    *entries = (cq_entries){matrix, .pool = pool};
    CQ_TRY(cq_cluster_tree_create(pool, matrix->column_count, matrix->boxes, matrix->kinds,
                                  LEAF_SIZE, &entries->tree, error));
    return by_rule && matrix->create_far_rule
               ? matrix->create_far_rule(matrix, pool, entries->tree, &entries->rule, error)
               : CQWAVE_OK;
}

void cq_entries_tune(cq_entries *entries, cq_frequency frequency) {
    entries->frequency = frequency;
    if (entries->rule) {
        entries->rule->tune(entries->rule, frequency);
    }
}

cq_status cq_entries_exact(cq_entries *entries, size_t row_count, const size_t *rows,
                           size_t column_count, const size_t *columns, cq_error *error) {
    cq_operator *matrix = entries->matrix;
    CQ_RESERVE(entries->pool, entries->block, entries->block_room, row_count * column_count, error);
    const cq_block block = {row_count, column_count, rows, columns, entries->block, row_count};
    CQ_TRY(matrix->fill(matrix, entries->frequency, &block, error));
    for (size_t j = 0; j < column_count; j++) {
        const double inverse = 1 / matrix->balances[columns[j]];
        for (size_t i = 0; i < row_count; i++) {
            block.entries[j * row_count + i] *= matrix->balances[rows[i]] * inverse;
        }
    }
    return CQWAVE_OK;
}

static cq_status exact_lines(cq_entries *entries, int side, size_t place, size_t count,
                             const cq_cluster *over, double *lines, cq_error *error) {
    const size_t *own = entries->tree.items + place;
    const size_t *others = entries->tree.items + over->first;
    const size_t length = over->item_count;
    CQ_TRY(side == CQ_ROWS ? cq_entries_exact(entries, count, own, length, others, error)
                           : cq_entries_exact(entries, length, others, count, own, error));
    for (size_t k = 0; k < count; k++, lines += 2 * over->count) {
        for (size_t i = 0; i < over->count; i++) {
            const size_t at = side == CQ_ROWS ? i * count + k : k * length + i;
            cq_line_set(lines, i, i < length ? entries->block[at] : 0);
        }
    }
    return CQWAVE_OK;
}

cq_status cq_entries_lines(cq_entries *entries, int side, size_t place, size_t count,
                           const cq_cluster *over, double *lines, cq_error *error) {
    if (!entries->rule) {
        return exact_lines(entries, side, place, count, over, lines, error);
    }
    for (size_t k = 0; k < count; k++, lines += 2 * over->count) {
        entries->rule->line(entries->rule, side, place + k, over->first, over->first + over->count,
                            lines);
    }
    return CQWAVE_OK;
}
