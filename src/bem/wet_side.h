/* Green's formula jumps at a panel, so a point on a wall must be taken a hair into its fluid. So
 * must one between a curved wall and the flat panels that stand for it. */
#pragma once

#include "bem/regions.h"
#include "geometry/box_tree.h"

typedef struct cq_wet_side {
    const cq_functions *functions;
    cq_box_tree runs; /* round each run of panels, and all points that may be moved for them */
} cq_wet_side;

cq_status cq_wet_side_create(cq_pool *pool, const cq_functions *functions, cq_wet_side *wet_side,
                             cq_error *error);

typedef struct cq_wet_point {
    cq_vec point;
    cq_vec normal; /* of the panel that it was taken off; zero if it stayed */
} cq_wet_point;

/* Any other point stays. One that moves goes to at most `depth` of a panel's width off it, and on a
 * screen to the side of the oriented normal. */
cq_wet_point cq_to_wet_side(const cq_wet_side *wet_side, const cq_region *region, cq_vec point,
                            double depth);
