/* The sites of an obstacle in turn: the rest of it, and then its patches. */
#pragma once

#include "problem/obstacle.h"

static inline size_t cq_site_count(const cq_obstacle *obstacle) {
    return obstacle->patch_count + 1;
}

static inline cq_site cq_site_at(const cq_obstacle *obstacle, size_t index) {
    return (cq_site){obstacle, index > 0 ? &obstacle->patches[index - 1] : NULL};
}

#define CQ_NO_REST 1e-9 /* of an obstacle: what rounding leaves when patches cover it all */

/* Its length or area, which is 0 for the rest if the patches cover all. */
static inline double cq_site_measure(cq_site site) {
    if (site.patch) {
        return site.patch->measure;
    }
    const double whole = site.obstacle->shape->measure;
    double rest = whole;
    for (size_t i = 0; i < site.obstacle->patch_count; i++) {
        rest -= site.obstacle->patches[i].measure;
    }
    return rest > CQ_NO_REST * whole ? rest : 0;
}
