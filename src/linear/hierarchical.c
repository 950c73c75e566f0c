#include "linear/hierarchical.h"

#include "base/arena.h"
#include "linear/far_block.h"

/* From this accuracy on, rounding to single precision is lost in it. */
#define SINGLE_FROM 3e-7

enum { ROWS_AT_ONCE = 64 };

/* A whole block has its rows in factors[CQ_COLUMNS]. */
typedef struct stored_block {
    bool whole;
    cq_lines factors[2];
} stored_block;

struct cq_hierarchical {
    cq_pool *pool;
    cq_entries *entries;
    cq_block_partition partition;
    stored_block *stored;
    cq_arena arena;
    cq_far_block_work far;
    double *rows; /* some of a whole block, or one over the whole tree */
    size_t row_room;
    cq_complex *weights[2];
};

cq_status cq_hierarchical_create(cq_pool *pool, cq_entries *entries, cq_block_partition partition,
                                 cq_hierarchical **matrix, cq_error *error) {
    const size_t place_count = entries->tree.root->count;
    cq_hierarchical *made;
    CQ_ALLOCATE(pool, made, 1, error);
    *made = (cq_hierarchical){pool, entries, partition, .arena = {.pool = pool}};
    CQ_ALLOCATE(pool, made->stored, partition.count, error);
    CQ_ALLOCATE(pool, made->weights[0], place_count, error);
    CQ_ALLOCATE(pool, made->weights[1], place_count, error);
    CQ_RESERVE(pool, made->rows, made->row_room, 2 * place_count, error);
    *matrix = made;
    return cq_far_block_work_create(entries, &made->far, error);
}

static size_t bytes_of(cq_lines lines) {
    return 2 * lines.count * lines.length * (lines.single ? sizeof(float) : sizeof(double));
}

static cq_status keep_whole(cq_hierarchical *self, const cq_matrix_block *block, bool single,
                            stored_block *stored, cq_error *error) {
    const cq_cluster *rows = block->clusters[CQ_ROWS];
    const cq_cluster *columns = block->clusters[CQ_COLUMNS];
    cq_lines lines = {rows->item_count, columns->count, single, NULL};
    char *values = cq_arena_take(&self->arena, bytes_of(lines), error);
    if (!values) {
        return CQWAVE_FAILURE;
    }
    lines.values = values;
    *stored = (stored_block){true, {[CQ_COLUMNS] = lines}};
    for (size_t first = 0; first < rows->item_count; first += ROWS_AT_ONCE) {
        lines.count = cq_min(ROWS_AT_ONCE, rows->item_count - first);
        CQ_RESERVE(self->pool, self->rows, self->row_room, 2 * lines.count * lines.length, error);
        CQ_TRY(cq_entries_lines(self->entries, CQ_ROWS, rows->first + first, lines.count, columns,
                                self->rows, error));
        cq_lines_store(2 * lines.count * lines.length, self->rows, single, values);
        values += bytes_of(lines);
    }
    return CQWAVE_OK;
}

static cq_status keep_crosses(cq_hierarchical *self, const cq_crosses *crosses, bool single,
                              stored_block *stored, cq_error *error) {
    stored->whole = false;
    for (int side = 0; side < 2; side++) {
        cq_lines lines = crosses->factors[side];
        lines.single = single;
        void *values = cq_arena_take(&self->arena, bytes_of(lines), error);
        if (!values) {
            return CQWAVE_FAILURE;
        }
        cq_lines_store(2 * lines.count * lines.length, lines.values, single, values);
        lines.values = values;
        stored->factors[side] = lines;
    }
    return CQWAVE_OK;
}

cq_status cq_hierarchical_assemble(cq_hierarchical *matrix, double accuracy, cq_error *error) {
    const bool single = accuracy >= SINGLE_FROM;
    cq_arena_clear(&matrix->arena);
    for (size_t b = 0; b < matrix->partition.count; b++) {
        const cq_matrix_block *block = &matrix->partition.blocks[b];
        cq_crosses crosses = {0};
        CQ_TRY(block->far ? cq_far_block_approximate(&matrix->far, block, accuracy, &crosses, error)
                          : CQWAVE_OK);
        CQ_TRY(crosses.converged ? keep_crosses(matrix, &crosses, single, &matrix->stored[b], error)
                                 : keep_whole(matrix, block, single, &matrix->stored[b], error));
    }
    return CQWAVE_OK;
}

double cq_hierarchical_bytes(const cq_hierarchical *matrix) {
    size_t bytes = 0;
    for (size_t b = 0; b < matrix->partition.count; b++) {
        bytes += bytes_of(matrix->stored[b].factors[0]) + bytes_of(matrix->stored[b].factors[1]);
    }
    return (double)bytes;
}

static void add_block_product(const cq_hierarchical *self, const cq_matrix_block *block,
                              const stored_block *stored, const double *vector, double *sum) {
    const size_t row = 2 * block->clusters[CQ_ROWS]->first;
    const size_t column = 2 * block->clusters[CQ_COLUMNS]->first;
    const cq_lines *factors = stored->factors;
    cq_complex *const *weights = self->weights;
    cq_lines_dot(factors[CQ_COLUMNS], vector + column, weights[0]);
    if (stored->whole) {
        for (size_t i = 0; i < factors[CQ_COLUMNS].count; i++) {
            cq_line_set(sum + row, i, cq_line_get(sum + row, i) + weights[0][i]);
            weights[1][i] = cq_line_get(vector + row, i);
        }
    } else {
        cq_lines_add(factors[CQ_ROWS], weights[0], sum + row);
    }
    if (block->mirrored) {
        if (!stored->whole) {
            cq_lines_dot(factors[CQ_ROWS], vector + row, weights[1]);
        }
        cq_lines_add(factors[CQ_COLUMNS], weights[1], sum + column);
    }
}

void cq_hierarchical_add_product(const cq_hierarchical *matrix, const double *vector, double *sum) {
    for (size_t b = 0; b < matrix->partition.count; b++) {
        add_block_product(matrix, &matrix->partition.blocks[b], &matrix->stored[b], vector, sum);
    }
}

/* Into the workspace. */
static const double *row_of(const cq_hierarchical *self, const stored_block *stored, size_t index) {
    cq_lines lines = stored->factors[CQ_COLUMNS];
    cq_complex *weights = self->weights[0];
    memset(self->rows, 0, 2 * lines.length * sizeof *self->rows);
    if (stored->whole) {
        lines.count = 1;
        lines.values = (const char *)lines.values + index * bytes_of(lines);
    }
    for (size_t k = 0; k < lines.count; k++) {
        weights[k] = stored->whole ? 1 : cq_lines_entry(stored->factors[CQ_ROWS], k, index);
    }
    cq_lines_add(lines, weights, self->rows);
    return self->rows;
}

static size_t first_block_from(cq_block_partition partition, size_t row) {
    size_t low = 0;
    for (size_t high = partition.count; low < high;) {
        const size_t middle = (low + high) / 2;
        const bool before = partition.blocks[middle].clusters[CQ_ROWS]->first < row;
        low = before ? middle + 1 : low;
        high = before ? high : middle;
    }
    return low;
}

static bool holds(const cq_cluster *outer, const cq_cluster *inner) {
    return inner->first >= outer->first &&
           inner->first + inner->count <= outer->first + outer->count;
}

void cq_hierarchical_add_diagonal(const cq_hierarchical *matrix, const cq_cluster *cluster,
                                  float _Complex *square) {
    const size_t end = first_block_from(matrix->partition, cluster->first + cluster->count);
    for (size_t b = first_block_from(matrix->partition, cluster->first); b < end; b++) {
        const cq_matrix_block *block = &matrix->partition.blocks[b];
        const cq_cluster *rows = block->clusters[CQ_ROWS];
        const cq_cluster *columns = block->clusters[CQ_COLUMNS];
        for (size_t i = 0; i < rows->item_count && holds(cluster, rows) && holds(cluster, columns);
             i++) {
            const double *line = row_of(matrix, &matrix->stored[b], i);
            const size_t row = rows->first - cluster->first + i;
            for (size_t j = 0; j < columns->item_count; j++) {
                const size_t column = columns->first - cluster->first + j;
                const float _Complex entry = (float _Complex)cq_line_get(line, j);
                square[row * cluster->count + column] += entry;
                if (block->mirrored) {
                    square[column * cluster->count + row] += entry;
                }
            }
        }
    }
}
