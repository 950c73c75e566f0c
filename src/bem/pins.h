/* A corner of a wet face is pinned if u there is not the panel's to choose: it touches a soft wall
 * or ground, or lies on the panel's rim, where the jump is zero. Linears between pinned corners
 * would make a hard wall soft, or a screen transparent, so such panels are cut. */
#pragma once

#include "bem/wall_panels.h"

/* Where a panel gets new vertices. */
typedef struct cq_cuts {
    bool edges[3]; /* at the middle of the edge opposite each corner, as its neighbours do */
    bool center;   /* only if no edge is cut */
} cq_cuts;

static inline bool cq_is_cut(cq_cuts cuts) {
    return cuts.center || cuts.edges[0] || cuts.edges[1] || cuts.edges[2];
}

/* By panel; null if none needs any. `walls` holds the same panels. The parts may need cuts again.
 */
cq_status cq_cuts_find(cq_pool *pool, const cq_scene *scene, const cq_panelling *panelling,
                       cq_wet_mesh walls, const cq_cuts **cuts, cq_error *error);

enum { CQ_MOST_CUT_PARTS = 4 };

/* Returns the number of parts, which are wound as the whole is. */
size_t cq_triangle_cut(cq_triangle whole, cq_cuts cuts, cq_triangle *parts);
