/* The planes of many directions, without a pass over the whole boundary for each. */
#pragma once

#include "methods/discretisation.h"

/* What cq_far_plane_for gives for each. */
cq_status cq_far_planes_for(const cq_discretisation *discrete, size_t count,
                            const cq_vec *directions, cq_far_plane *planes, int64_t *advances,
                            cq_error *error);
