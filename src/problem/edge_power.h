/* Beside a corner in 2D or an edge in 3D, the field goes as the distance to a power. That is pi
 * over the fluid's angle between like walls, and half as much between a soft and a hard one. */
#pragma once

#include "problem/wall.h"

typedef struct cq_fluid_sector {
    const cq_wall *wall; /* of its first side */
    double angle;
    double whole;    /* the angle round the edge, above any ground */
    double contrast; /* between the softness of its two sides, from 0 to 1 */
} cq_fluid_sector;

static inline double cq_edge_power(cq_fluid_sector fluid) {
    const cq_wall *wall = fluid.wall;
    if (wall->kind == CQ_FLUID) { /* with much contrast, as in the wider of its two sectors */
        const double worst = fluid.whole / 2 / fmax(fluid.angle, fluid.whole - fluid.angle);
        return 1 - (1 - worst) * fabs(wall->density - 1) / (wall->density + 1);
    }
    return M_PI / fluid.angle * (1 - fluid.contrast / 2);
}
