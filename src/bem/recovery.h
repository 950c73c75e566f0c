/* What the functions miss of a field, recovered from its values on neighbouring panels: the
 * quadratic part beyond linears, and the linear part beyond constants. */
#pragma once

#include "bem/functions.h"

typedef struct cq_recovery cq_recovery;

/* Keeps the functions. */
cq_status cq_recovery_create(cq_pool *pool, const cq_functions *functions,
                             const cq_recovery **recovery, cq_error *error);

/* `values` are as [panel][corner], with three corners a panel, and `missed` gets one for each place
 * of the panel's rule. An `odd` field changes sign with the panel's normal. */
void cq_recover_curvature(const cq_recovery *recovery, size_t panel, const cq_complex *values,
                          bool odd, cq_complex *missed);
void cq_recover_slope(const cq_recovery *recovery, size_t panel, const cq_complex *values,
                      cq_complex *missed);
