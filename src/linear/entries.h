/* An operator's balanced entries in the order of a tree of its unknowns, from its far rule or from
 * its exact blocks. No MPI. */
#pragma once

#include "space/operator.h"

typedef struct cq_entries {
    cq_operator *matrix;
    cq_cluster_tree tree;
    cq_far_rule *rule; /* null if the entries are exact */
    cq_frequency frequency;
    cq_pool *pool;
    cq_complex *block;
    size_t block_room;
} cq_entries;

/* It keeps `pool`, and grows in it. */
cq_status cq_entries_create(cq_pool *pool, cq_operator *matrix, bool by_rule, cq_entries *entries,
                            cq_error *error);

void cq_entries_tune(cq_entries *entries, cq_frequency frequency);

/* Whether the entries between two places are the same either way round. */
static inline bool cq_entries_mirror(const cq_entries *entries, size_t row, size_t column) {
    const size_t *items = entries->tree.items;
    return entries->matrix->symmetric[items[row]] &&
           entries->matrix->kinds[items[row]] == entries->matrix->kinds[items[column]];
}

/* Writes `count` rows or columns from a place on, as lines over a cluster of one kind. None of them
 * is padding. */
cq_status cq_entries_lines(cq_entries *entries, int side, size_t place, size_t count,
                           const cq_cluster *over, double *lines, cq_error *error);

/* Exact whatever the rule, for lists of unknowns. They stand in `block` until the next call, as
 * [column][row]. */
cq_status cq_entries_exact(cq_entries *entries, size_t row_count, const size_t *rows,
                           size_t column_count, const size_t *columns, cq_error *error);
