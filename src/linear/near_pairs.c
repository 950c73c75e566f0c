#include "linear/near_pairs.h"

enum { GRAIN = CQ_CLUSTER_GRAIN };

typedef struct ball {
    cq_vec center;
    double radius; /* times the reach */
} ball;

typedef struct search {
    const cq_entries *entries;
    cq_member member;
    double reach;
    ball *balls; /* by place */
    const cq_cluster **neighbours;
    size_t neighbour_count;
    cq_near_pairs *pairs;
} search;

static void list_neighbours(search *state, const cq_cluster *leaf, const cq_cluster *other) {
    const double radius = fmax(leaf->item_size, other->item_size) / 2;
    const bool below = other->first + other->count <= leaf->first && other->kind == leaf->kind &&
                       cq_entries_mirror(state->entries, leaf->first, other->first);
    if (below || cq_box_gap(leaf->box, other->box) > state->reach * radius) {
        return;
    }
    if (other->children[0]) {
        list_neighbours(state, leaf, other->children[0]);
        list_neighbours(state, leaf, other->children[1]);
    } else {
        state->neighbours[state->neighbour_count++] = other;
    }
}

/* Only counts them while there is no room for their columns. */
static void list_row(search *state, const cq_cluster *leaf, size_t row) {
    cq_near_pairs *pairs = state->pairs;
    const ball own = state->balls[row];
    for (size_t n = 0; n < state->neighbour_count; n++) {
        const cq_cluster *other = state->neighbours[n];
        const bool halved = other == leaf && cq_entries_mirror(state->entries, row, row);
        for (size_t column = halved ? row : other->first; column < other->first + other->item_count;
             column++) {
            const ball *next = &state->balls[column];
            const cq_vec between = cq_subtract(next->center, own.center);
            const double radius = next->radius > own.radius ? next->radius : own.radius;
            const bool near = cq_dot(between, between) < radius * radius;
            if (near && pairs->columns) {
                pairs->columns[pairs->count] = (uint32_t)column;
            }
            pairs->count += near;
        }
    }
}

static void list_rows(search *state, const cq_cluster *rows) {
    if (rows->children[0]) {
        list_rows(state, rows->children[0]);
        list_rows(state, rows->children[1]);
        return;
    }
    const cq_cluster_tree tree = state->entries->tree;
    cq_near_pairs *pairs = state->pairs;
    state->neighbour_count = 0;
    if (cq_owner_of(tree, rows, state->member) == state->member.index) {
        pairs->leaves[pairs->leaf_count++] = rows;
        pairs->row_count += rows->item_count;
        list_neighbours(state, rows, tree.root);
    }
    for (size_t row = rows->first; row < rows->first + rows->count; row++) {
        if (tree.items[row] != CQ_NO_ITEM) {
            list_row(state, rows, row);
        }
        pairs->firsts[row + 1] = pairs->count;
    }
}

cq_status cq_near_pairs_find(cq_pool *pool, const cq_entries *entries, cq_member member,
                             double reach, cq_near_pairs *pairs, cq_error *error) {
    CQ_SCRATCH(scratch);
    const cq_cluster *root = entries->tree.root;
    search state = {entries, member, reach, .pairs = pairs};
    *pairs = (cq_near_pairs){0};
    CQ_ALLOCATE(&scratch, state.balls, root->count, error);
    CQ_ALLOCATE(&scratch, state.neighbours, root->count / GRAIN, error);
    CQ_ALLOCATE(pool, pairs->firsts, root->count + 1, error);
    CQ_ALLOCATE(pool, pairs->leaves, root->count / GRAIN, error);
    for (size_t place = 0; place < root->count; place++) {
        if (entries->tree.items[place] != CQ_NO_ITEM) {
            const cq_box box = entries->matrix->boxes[entries->tree.items[place]];
            state.balls[place] = (ball){cq_box_center(box), reach * cq_box_diagonal(box) / 2};
        }
    }
    CQ_ALLOCATE(pool, pairs->mirror_ends, root->count / GRAIN, error);
    for (size_t place = root->count, end = place; place > 0;) {
        place -= GRAIN;
        end = cq_entries_mirror(entries, place, end - GRAIN) ? end : place + GRAIN;
        pairs->mirror_ends[place / GRAIN] = cq_entries_mirror(entries, place, place) ? end : 0;
    }
    list_rows(&state, root);
    CQ_ALLOCATE(pool, pairs->columns, pairs->count, error);
    pairs->count = pairs->row_count = pairs->leaf_count = 0;
    list_rows(&state, root);
    return CQWAVE_OK;
}

/* The columns that any of a leaf's rows are paired with. */
typedef struct column_set {
    size_t count;
    size_t *items;
    size_t *numbers; /* by place: one more than its index among them, or 0 */
} column_set;

static void subtract_rule(const cq_near_pairs *pairs, const cq_entries *entries,
                          const cq_cluster *leaf, const column_set *columns, size_t row,
                          float _Complex *defects) {
    double line[2 * GRAIN];
    size_t first = SIZE_MAX;
    for (size_t i = pairs->firsts[row]; i < pairs->firsts[row + 1]; i++) {
        const size_t column = pairs->columns[i];
        if (column - column % GRAIN != first) {
            first = column - column % GRAIN;
            entries->rule->line(entries->rule, CQ_ROWS, row, first, first + GRAIN, line);
        }
        const size_t at = (columns->numbers[column] - 1) * leaf->item_count + row - leaf->first;
        defects[i] = (float _Complex)(entries->block[at] - cq_line_get(line, column - first));
    }
}

cq_status cq_near_pairs_defects(const cq_near_pairs *pairs, cq_entries *entries,
                                float _Complex *defects, cq_error *error) {
    CQ_SCRATCH(scratch);
    const size_t *items = entries->tree.items;
    column_set columns;
    CQ_ALLOCATE(&scratch, columns.items, entries->tree.root->count, error);
    CQ_ALLOCATE(&scratch, columns.numbers, entries->tree.root->count, error);
    for (size_t n = 0; n < pairs->leaf_count; n++) {
        const cq_cluster *leaf = pairs->leaves[n];
        const uint32_t *first = pairs->columns + pairs->firsts[leaf->first];
        const uint32_t *end = pairs->columns + pairs->firsts[leaf->first + leaf->count];
        columns.count = 0;
        for (const uint32_t *column = first; column < end; column++) {
            if (columns.numbers[*column] == 0) {
                columns.items[columns.count++] = items[*column];
                columns.numbers[*column] = columns.count;
            }
        }
        CQ_TRY(cq_entries_exact(entries, leaf->item_count, items + leaf->first, columns.count,
                                columns.items, error));
        for (size_t row = leaf->first; row < leaf->first + leaf->item_count; row++) {
            subtract_rule(pairs, entries, leaf, &columns, row, defects);
        }
        for (const uint32_t *column = first; column < end; column++) {
            columns.numbers[*column] = 0;
        }
    }
    return CQWAVE_OK;
}
