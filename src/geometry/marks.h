/* What each element of a boundary carries: its orientation, and the groups of its file. */
#pragma once

#include <stdbool.h>

#include "base/memory.h"

/* A Gmsh physical group, an OBJ group, object or material, or an STL solid. A mesh has one object
 * for each, so tags are compared by address. */
typedef struct cq_tag {
    const char *name; /* as written; empty if there is only a number */
    long number;      /* 0 unless it is Gmsh's */
} cq_tag;

/* A set, as a list that never changes and so can be shared. The empty one is null. */
typedef struct cq_tags {
    const cq_tag *tag;
    const struct cq_tags *next;
} cq_tags;

/* An element's own normal is (b - a) x (c - a) on a triangle abc, and to the right of a curve's
 * direction. The oriented normal points out of a solid, and to one side all over a screen. */
typedef struct cq_marks {
    const cq_tags *tags;
    bool reversed; /* the oriented normal is minus its own */
    bool encloses; /* it parts inside from outside; otherwise it is a screen */
    bool within;   /* a screen with the inside on both of its faces, such as a partition */
} cq_marks;

bool cq_tags_hold(const cq_tags *tags, const cq_tag *tag);
bool cq_tags_equal(const cq_tags *first, const cq_tags *second);

/* Points `*tags` at its union with `more`. */
cq_status cq_tags_unite(cq_pool *pool, const cq_tags **tags, const cq_tags *more, cq_error *error);
