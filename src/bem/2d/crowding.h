/* The weight that a side gains beside foci, so that panels of equal weight follow a grading. */
#pragma once

#include "geometry/curves/outline.h"

/* A smaller turn, in radians, is a polygon's way of following a curve. */
#define CQ_CORNER_TURN 0.35

/* Of the grading. It begins where it asks for the ungraded length: about six panels away. */
#define CQ_CROWDING_SLOPE 0.163

/* The weight up to each of some positions along a side, and linear between them. */
typedef struct cq_crowding {
    size_t count; /* 0 if no focus is near */
    struct cq_crowding_knot {
        double position, weight;
    } * knots;
} cq_crowding;

/* One for each side of the outline, which would otherwise have panels of length `spacing`. */
cq_status cq_crowding_create(cq_pool *pool, const cq_outline *outline, cq_foci foci, double spacing,
                             const cq_crowding **sides, cq_error *error);

double cq_crowding_up_to(const cq_crowding *crowding, double position);

/* What no number of panels resolves of a focus beside a corner, as a basis's `wall_offset`. */
double cq_crowding_floor(const cq_outline *outline, cq_vec focus);

/* To the nearest corner or tip; infinite if there is none. */
double cq_corner_distance(const cq_outline *outline, cq_complex z);
