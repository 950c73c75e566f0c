/* A body or a screen: its shape, its wall, and the patches that have walls of their own. */
#pragma once

#include <stdint.h>

#include "geometry/parts.h"
#include "problem/wall.h"

typedef struct cq_patch {
    const char *name;
    cq_wall wall;
    double measure; /* its length or area */
    cq_box bounds;
    cq_vec point;         /* on it, off its border and above any ground */
    const cq_tags *tags;  /* it is whatever has one of these */
    uint64_t fingerprint; /* of what it selects, and on which obstacle */
} cq_patch;

typedef struct cq_obstacle {
    const char *name;
    const cq_shape *shape;
    cq_wall wall; /* outside its patches */
    size_t patch_count;
    const cq_patch *patches; /* they do not overlap */
    bool holds_fluid;        /* the outer wall of an interior problem; set by cq_scene_arrange */
    const cq_parted *parted; /* null without patches */
} cq_obstacle;

cq_status cq_shape_part(cq_pool *pool, const cq_shape *shape, cq_tagged_boxes boxes,
                        const cq_parted **parted, cq_error *error);

/* The shape to make panels from, so that none crosses the border of a patch. */
static inline const cq_shape *cq_panelled_shape(const cq_obstacle *obstacle) {
    return obstacle->parted ? obstacle->parted->shape : obstacle->shape;
}

/* A part of the boundary with one wall: a patch, or with null the rest of the obstacle. */
typedef struct cq_site {
    const cq_obstacle *obstacle;
    const cq_patch *patch;
} cq_site;

static inline const cq_wall *cq_wall_of(cq_site site) {
    return site.patch ? &site.patch->wall : &site.obstacle->wall;
}

/* That of whatever has these tags in `parted`. */
cq_site cq_site_of_tags(const cq_obstacle *obstacle, const cq_tags *tags);

/* That of the obstacle's nearest point. */
cq_site cq_site_near(const cq_obstacle *obstacle, cq_vec point);
