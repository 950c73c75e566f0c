/* A triangle in axes of its own: its longest edge runs from the origin along x, its third corner
 * has y > 0, and z is along its normal. */
#pragma once

#include "geometry/triangle.h"

typedef struct cq_frame {
    cq_vec origin, axes[3];
    double length, width; /* the longest edge, and the height over it */
    cq_vec corners[3];    /* in these axes, in the triangle's own order */
    int first;            /* the corner at the origin */
    cq_vec gradients[3];  /* of the shape functions, in these axes */
} cq_frame;

cq_frame cq_frame_of(const cq_triangle *triangle);

static inline double cq_frame_area(const cq_frame *frame) {
    return frame->length * frame->width / 2;
}

/* From space into the frame's axes. */
static inline cq_vec cq_frame_direction(const cq_frame *frame, cq_vec direction) {
    return (cq_vec){cq_dot(direction, frame->axes[0]), cq_dot(direction, frame->axes[1]),
                    cq_dot(direction, frame->axes[2])};
}

static inline cq_vec cq_frame_point(const cq_frame *frame, cq_vec point) {
    return cq_frame_direction(frame, cq_subtract(point, frame->origin));
}

/* A direction in the frame's axes, back in space. */
static inline cq_vec cq_frame_in_space(const cq_frame *frame, cq_vec direction) {
    return cq_add(
        cq_add(cq_scale(direction.x, frame->axes[0]), cq_scale(direction.y, frame->axes[1])),
        cq_scale(direction.z, frame->axes[2]));
}

/* A corner's shape function, continued over the whole plane. */
static inline double cq_frame_shape(const cq_frame *frame, int corner, double x, double y) {
    return (corner == frame->first) + frame->gradients[corner].x * x +
           frame->gradients[corner].y * y;
}
