/* How a batch of triangles lies from one triangle or point: which rule each needs, and its shift.
 * Both depend on geometry alone, and neither changes if two triangles are swapped. */
#pragma once

#include "bem/3d/far.h"

/* The distance of each centre from the target's, less the smaller radius, in the larger radius. */
void cq_spacing_measure(const cq_facet_batch *batch, const cq_facet *target, double *separations);

/* From the least distance, for those at a separation above `least`, which is more than 1. The
 * others get a shift that is no larger than their own. */
void cq_spacing_shifts(const cq_kernel *kernel, const cq_facet_batch *batch, const cq_facet *target,
                       const double *separations, double least, double *shifts);
