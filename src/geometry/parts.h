/* A boundary in parts, each with one set of tags: the groups of its file, and the boxes that it
 * lies in. */
#pragma once

#include "geometry/shape.h"

/* A closed box, and the tag that the boundary within it gets. A mesh's element lies where its
 * centre does. Other shapes are cut along the box, slivers apart. */
typedef struct cq_tagged_box {
    cq_box box;
    const cq_tag *tag;
} cq_tagged_box;

typedef struct cq_tagged_boxes {
    size_t count;
    const cq_tagged_box *items;
} cq_tagged_boxes;

typedef struct cq_part {
    const cq_tags *tags;
    double measure;
    cq_box bounds;
    cq_vec point; /* on it, and off its border */
} cq_part;

typedef struct cq_parted cq_parted;

/* The first member of each kind. */
struct cq_parted {
    /* Serves to make panels, which carry the tags and do not cross from one part to another. */
    const cq_shape *shape;

    /* Several may have the same tags. Those without tags may be left out, and where boxes overlap
     * so may parts. */
    size_t count;
    cq_part *parts;

    /* Those of the boundary's nearest point. */
    const cq_tags *(*tags_near)(const cq_parted *self, cq_vec point);
};

/* Adds the tags of the boxes that hold a point of the shape, to within its rounding. */
cq_status cq_boxes_tag(cq_pool *pool, cq_tagged_boxes boxes, const cq_shape *shape, cq_vec point,
                       const cq_tags **tags, cq_error *error);

/* Appends a part, or lets the last one grow. There must be room. */
void cq_parted_add(cq_parted *parted, cq_part part);

/* The parts that have any of the tags, as one. Its point is the highest of theirs. */
cq_part cq_parted_select(const cq_parted *parted, const cq_tags *tags);

bool cq_tags_meet(const cq_tags *first, const cq_tags *second);
