/* What the functions miss of a field, recovered from its values on neighbouring panels: the
 * quadratic part beyond linears, and the linear part beyond constants. */
#pragma once

#include "bem/functions.h"

typedef struct cq_recovery cq_recovery;

/* Keeps the functions. */
cq_status cq_recovery_create(cq_pool *pool, const cq_functions *functions,
                             const cq_recovery **recovery, cq_error *error);

/* A field's means round the corners. */
typedef struct cq_recovered {
    const cq_recovery *recovery;
    bool odd; /* it changes sign with the panel's normal */
    struct cq_ring_means *means;
} cq_recovered;

/* `values` are as [panel][corner], with three corners a panel. */
cq_status cq_recover(cq_pool *pool, const cq_recovery *recovery, const cq_complex *values, bool odd,
                     cq_recovered *field, cq_error *error);

/* `missed` gets a value for each place of the panel's rule. */
void cq_recover_curvature(const cq_recovered *field, size_t panel, cq_complex *missed);
void cq_recover_slope(const cq_recovered *field, size_t panel, cq_complex *missed);
