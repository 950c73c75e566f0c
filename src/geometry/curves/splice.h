/* Gives an outline a node wherever it all but touches itself or the ground. */
#pragma once

#include "geometry/curves/sketch.h"

typedef struct cq_splicing {
    bool joins; /* nodes join the node or side that they lie on, to within the shape's resolution */
    double ground_slack; /* if positive, what comes this near to y = 0 touches it exactly */
} cq_splicing;

/* Draws the changed outline in an empty sketch without placement, which stays empty if nothing
 * changes. Sides keep their marks and labels. A mesh's segments that come to coincide are merged,
 * with their tags in `pool`. */
cq_status cq_outline_splice(cq_pool *pool, const cq_outline *outline, cq_splicing how,
                            cq_sketch *sketch, cq_error *error);
