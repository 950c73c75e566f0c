/* The one reader of numeric tables: probe lists, vertices, airfoils, signals and results. */
#ifndef CQ_BASE_TABLE_H
#define CQ_BASE_TABLE_H

#include "base/memory.h"

typedef struct cq_table {
    size_t row_count, column_count;
    double *values; /* row by row */
    size_t *lines;  /* where each row stands in the file, from 1 */
} cq_table;

/* Skips titles, headers, comments and blank rows. Errors name the file and the line. */
cq_status cq_table_read(cq_pool *pool, const char *path, cq_table *table, cq_error *error);

#endif
