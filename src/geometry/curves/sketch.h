/* An outline in the making. Points are given as the user wrote them, before placement. */
#pragma once

#include "geometry/curves/outline.h"

typedef struct cq_sketch {
    cq_pool *scratch;
    cq_complex axes[2], origin; /* the placement; the origin is added last, to keep digits */
    size_t piece_count, piece_capacity, side_count, side_capacity;
    cq_piece *pieces;
    cq_side *sides;
    size_t loose_pieces; /* the last ones, which belong to no side yet */
    /* As in cq_shape. */
    bool meshed;
    const cq_tags *tags;
    double resolution;
} cq_sketch;

cq_sketch cq_sketch_begin(cq_pool *scratch, const cq_placement *placement);

/* Scales and turns a point. */
static inline cq_complex cq_sketch_map(const cq_sketch *sketch, cq_complex z) {
    return creal(z) * sketch->axes[0] + cimag(z) * sketch->axes[1];
}

/* Adds a piece that is already mapped. */
cq_status cq_sketch_add(cq_sketch *sketch, const cq_piece *piece, cq_error *error);

/* Makes a side of the next `count` loose pieces. Nodes are numbered from 0, without large gaps. */
cq_status cq_sketch_side(cq_sketch *sketch, size_t count, size_t from_node, size_t to_node,
                         size_t label, bool encloses, cq_error *error);

/* Adds a straight side. */
cq_status cq_sketch_line(cq_sketch *sketch, cq_complex from, cq_complex to, size_t from_node,
                         size_t to_node, size_t label, bool encloses, cq_error *error);

typedef struct cq_parametrisation {
    cq_complex (*point)(const void *context, double t);
    const void *context;
    double from, to;
    double widest; /* range of t in one piece, so that no narrow feature falls between samples */
} cq_parametrisation;

/* Adds loose pieces that follow a curve. Where it is not smooth they shrink to a billionth of its
 * size and are straight, with a negative `bulge` to mark them. */
cq_status cq_sketch_follow(cq_sketch *sketch, const cq_parametrisation *curve, cq_error *error);

/* Puts the sides in order, without looking for crossings. */
cq_status cq_sketch_arrange(cq_pool *pool, const cq_sketch *sketch, cq_outline **outline,
                            cq_error *error);

/* The same, and orients them. An outline that crosses itself is bad input; `*culprit`, unless null,
 * is then the label of a side. `noun` names the shape in messages. */
cq_status cq_sketch_finish(cq_pool *pool, const cq_sketch *sketch, const char *noun,
                           cq_outline **outline, size_t *culprit, cq_error *error);
