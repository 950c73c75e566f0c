/* Where the field is singular: at a hinge between panels, a vertex in 2D and an edge in 3D, it goes
 * as the distance to the power of edge_power.h. */
#pragma once

#include "bem/plates.h"

typedef struct cq_hinge {
    cq_vec ends[2];
    double power; /* under 1 */
} cq_hinge;

/* The singular hinge nearest to each panel, on its own obstacle; the power is 0 if there is none.
 * An impedance counts as it is at the angular frequency `typical`. The edge of a plate is a tip to
 * panels that are wider than it is thick. */
cq_status cq_hinges_find(cq_pool *pool, const cq_functions *functions, const cq_plate_face *plates,
                         double typical, const cq_hinge **nearest, cq_error *error);

static inline double cq_hinge_distance(const cq_hinge *hinge, cq_vec point) {
    const bool vertex = cq_distance(hinge->ends[0], hinge->ends[1]) == 0;
    return cq_distance(point, vertex ? hinge->ends[0]
                                     : cq_segment_nearest(hinge->ends[0], hinge->ends[1], point));
}
