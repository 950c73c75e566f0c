/* One test triangle against a batch of sources that lie apart from it, by the same symmetric rule
 * on both. */
#pragma once

#include "bem/3d/far.h"
#include "bem/3d/moments.h"
#include "bem/3d/rules.h"

enum { CQ_MOST_DISTANT_NODES = 7 };

/* Lanes from `count` to the next multiple of CQ_VECTOR_LANES hold triangles too. */
typedef struct cq_distant_sources {
    size_t count;
    cq_facet_lanes center[3], spokes[2][3]; /* to the last two corners */
    cq_facet_lanes normal[3], area, shifts;
} cq_distant_sources;

void cq_distant_sources_set(cq_distant_sources *sources, size_t lane, const cq_facet *facet,
                            cq_vec normal);

/* One kind, as [a][b][lane]. */
typedef struct cq_entry_lanes {
    cq_facet_lanes (*real)[3], (*imaginary)[3];
} cq_entry_lanes;

/* Without `slopes` those are left alone. */
void cq_distant_pairs_integrate(cq_kernel *kernel, const cq_triangle_rule *rule,
                                const cq_facet *test, cq_vec normal,
                                const cq_distant_sources *sources, bool slopes,
                                const cq_entry_lanes entries[CQ_KERNEL_KINDS]);
