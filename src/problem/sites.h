/* The sites of an obstacle in turn: its patches, and after them the rest of it. */
#pragma once

#include "problem/obstacle.h"

static inline size_t cq_site_count(const cq_obstacle *obstacle) {
    return obstacle->patch_count + 1;
}

static inline cq_site cq_site_at(const cq_obstacle *obstacle, size_t index) {
    return (cq_site){obstacle, index < obstacle->patch_count ? &obstacle->patches[index] : NULL};
}

/* Its length or area, which is 0 or rounding for the rest if the patches cover all. */
static inline double cq_site_measure(cq_site site) {
    double measure = site.patch ? site.patch->measure : site.obstacle->shape->measure;
    for (size_t i = 0; !site.patch && i < site.obstacle->patch_count; i++) {
        measure = fmax(measure - site.obstacle->patches[i].measure, 0);
    }
    return measure;
}
