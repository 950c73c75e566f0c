/* The one form that all 2D shapes take: smooth sides, made of pieces, that meet at nodes.
 * It gives points by arc length, signed distances and contact. */
#pragma once

#include "geometry/curves/piece.h"
#include "geometry/shape.h"

/* A length of this many roundings still has three digits. */
enum { CQ_CLEAR_OF_ROUNDING = 1000 };

/* An edge of a polygon, an arc of a path, or a curve from one corner to the next. */
typedef struct cq_side {
    size_t first, count; /* its pieces */
    size_t nodes[2];     /* at its start and at its end */
    size_t label;        /* what the user calls it, for messages */
    cq_marks marks;
    double length;
    bool continues; /* it carries on the side before it; otherwise it starts a chain */
    double turn[2]; /* the change of direction at each end, in radians; pi at a tip */
} cq_side;

typedef struct cq_piece_place {
    size_t side;
    double position; /* the arc length from the side's start to the piece's */
} cq_piece_place;

/* Sides are in chains, whose order and direction depend on their place alone. */
typedef struct cq_outline {
    cq_shape shape;
    size_t side_count, piece_count;
    cq_side *sides;
    cq_piece *pieces;
    cq_piece_place *places;         /* per piece */
    size_t *order;                  /* the pieces, with chains that lie near each other together */
    cq_box *boxes;                  /* per branch */
    double rounding;                /* of a coordinate */
    const struct cq_series *series; /* null without sources */
} cq_outline;

static inline const cq_outline *cq_outline_of(const cq_shape *shape) {
    return (const cq_outline *)shape;
}

/* Sets `order`, once the sides and the pieces stand. */
cq_status cq_outline_order(cq_pool *pool, cq_outline *outline, cq_error *error);

/* The piece that holds an arc length along a side. */
size_t cq_outline_piece_at(const cq_outline *outline, const cq_side *side, double position);
cq_complex cq_outline_point(const cq_outline *outline, const cq_side *side, double position);

/* Neighbours in a chain are neighbours in the plane, so halving the order of the pieces again and
 * again makes a tree of tight boxes. */
typedef struct cq_branch {
    size_t box, first, count;
} cq_branch;

static inline cq_branch cq_outline_trunk(const cq_outline *outline) {
    return (cq_branch){0, 0, outline->piece_count};
}

/* That of a branch with just one. */
static inline size_t cq_branch_piece(const cq_outline *outline, cq_branch branch) {
    return outline->order[branch.first];
}

static inline cq_branch cq_branch_half(cq_branch branch, int which) {
    const size_t half = branch.count / 2;
    return which ? (cq_branch){branch.box + 2 * half, branch.first + half, branch.count - half}
                 : (cq_branch){branch.box + 1, branch.first, half};
}

/* The operations of shape.h that need no series. */
double cq_outline_signed_distance(const cq_shape *shape, cq_vec point);
bool cq_outline_meets(const cq_shape *shape, const cq_shape *other, cq_vec *where);

/* The gap that counts as a touch. */
double cq_outline_slack(const cq_outline *first, const cq_outline *second);

/* Whether z is inside: a ray from it crosses an odd number of enclosing sides. */
bool cq_outline_holds(const cq_outline *outline, cq_complex z);

/* Whether it crosses or touches itself away from its nodes; if so, where and on which side. */
bool cq_outline_crosses_itself(const cq_outline *outline, cq_vec *where, size_t *label);
