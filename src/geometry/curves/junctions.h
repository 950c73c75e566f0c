/* Outlines whose sides may branch: which of them enclose something, and where they join. */
#pragma once

#include "geometry/curves/sketch.h"

/* Marks the sides that enclose, by a flood fill of the regions between them. */
cq_status cq_sketch_enclose(cq_sketch *sketch, cq_error *error);

/* Like cq_sketch_finish. But where it would refuse a touch, nodes first join the sides that they
 * lie on, to within the sketch's resolution. */
cq_status cq_sketch_join(cq_pool *pool, const cq_sketch *sketch, const char *noun,
                         const cq_shape **shape, size_t *culprit, cq_error *error);
