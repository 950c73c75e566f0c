/* A body or a screen: its shape, its wall, and the patches that have walls of their own. */
#pragma once

#include "geometry/shape.h"
#include "problem/wall.h"

typedef struct cq_patch {
    const char *name;
    cq_wall wall;
    double measure; /* its length or area */
} cq_patch;

typedef struct cq_obstacle {
    const char *name;
    const cq_shape *shape;
    cq_wall wall; /* outside its patches */
    size_t patch_count;
    const cq_patch *patches; /* they do not overlap */
    bool holds_fluid;        /* the outer wall of an interior problem; set by cq_scene_arrange */
} cq_obstacle;

/* A part of the boundary with one wall: a patch, or with null the rest of the obstacle. */
typedef struct cq_site {
    const cq_obstacle *obstacle;
    const cq_patch *patch;
} cq_site;

static inline const cq_wall *cq_wall_of(cq_site site) {
    return site.patch ? &site.patch->wall : &site.obstacle->wall;
}

/* That of a panel, which lies within one site. */
cq_site cq_site_of_panel(const cq_obstacle *obstacle, cq_marks marks, cq_vec center);

/* That of the obstacle's nearest point. */
cq_site cq_site_near(const cq_obstacle *obstacle, cq_vec point);
