/* Green's formula jumps at a panel, so a point on a wall is taken a hair into its fluid: on a
 * screen to the side of the oriented normal, and at a corner along the middle of the wedge. */
#pragma once

#include "hp/space.h"

typedef struct cq_placed_point {
    cq_spot spot;
    size_t region;
    bool on_soft_wall; /* where the total field is known, */
    size_t panel;      /* at this place */
    double foot;
} cq_placed_point;

cq_placed_point cq_place_in_fluid(const cq_hp_space *space, cq_vec point);
