/* The far field of a density in the outer fluid, as a sum over the wall's nodes. */
#pragma once

#include "bem/wall_nodes.h"
#include "space/fast_sum.h"

typedef struct cq_far_sources cq_far_sources;

/* Keeps the nodes, and the kernel, which must be tuned to the frequency. */
cq_status cq_far_sources_create(cq_pool *pool, const cq_regions *regions, cq_wall_nodes nodes,
                                cq_kernel *kernel, cq_frequency frequency,
                                const cq_complex *density, cq_far_sources **sources,
                                cq_error *error);

/* Of a panel on one plane, in values of the kernel. */
double cq_far_sources_cost(const cq_far_sources *sources);

/* The `exact` of space/fast_sum.h. Null `panels` are the first so many. */
void cq_far_sources_field(void *sources, size_t panel_count, const size_t *panels, size_t count,
                          const cq_target *planes, cq_complex *values);
