/* The walls' conditions as rows of one size: one at each node, and then a second one at each node
 * of a fluid body. */
#pragma once

#include "mfs/nodes.h"
#include "problem/data.h"

/* A trace of the scattered field, and on a fluid body another of the total field within. */
typedef struct cq_wall_row {
    const cq_mfs_node *node;
    cq_trace outer, inner;
    double drive;          /* the weight of the wall's source term */
    const cq_wall *lining; /* if the wall's impedance depends on the frequency; see below */

    /* The condition of a plain wall that answers a misfit about as this one does. */
    cq_trace likeness;
} cq_wall_row;

typedef struct cq_wall_rows {
    size_t count;
    const cq_wall_row *at;
    size_t node_count; /* the first row of each node comes before any second one */
} cq_wall_rows;

/* With Y = 1 / Z(s), a lined row is its outer trace with the rate times Y, all over 1 + Y. */
typedef struct cq_lining_factors {
    cq_complex admittance, scale;
} cq_lining_factors;

static inline cq_lining_factors cq_lining_at(const cq_wall *lining, cq_complex s) {
    const cq_complex admittance = cq_wall_admittance(lining, s);
    return (cq_lining_factors){admittance, 1 / (1 + admittance)};
}

/* At the collocation points or at the residual ones. Conditions on derivatives are multiplied by
 * the length over which a field of the typical frequency varies. */
cq_status cq_wall_rows_create(cq_pool *pool, const cq_mfs_layout *layout, bool residual,
                              double typical_frequency, cq_wall_rows *rows, cq_error *error);
