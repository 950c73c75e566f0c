#include "bem/3d/frame.h"

/* Edges this nearly equal count as equal, so that rounding does not choose on a regular mesh. */
static const double NEARLY_EQUAL = 1 - 1e-9;

static cq_vec without(cq_vec vector, cq_vec unit) {
    return cq_subtract(vector, cq_scale(cq_dot(vector, unit), unit));
}

cq_frame cq_frame_of(const cq_triangle *triangle) {
    const cq_vec *corners = triangle->corners;
    cq_frame frame = {.length = 0};
    for (int k = 0; k < 3; k++) {
        const double length = cq_distance(corners[k], corners[(k + 1) % 3]);
        if (NEARLY_EQUAL * length > frame.length) {
            frame.length = length;
            frame.first = k;
        }
    }
    const int second = (frame.first + 1) % 3;
    const int third = (frame.first + 2) % 3;
    frame.origin = corners[frame.first];
    const cq_vec side = cq_subtract(corners[third], frame.origin);
    frame.axes[0] = cq_unit(cq_subtract(corners[second], frame.origin));
    /* Twice, or the axes of a sliver would not be square. */
    frame.axes[1] = cq_unit(without(without(side, frame.axes[0]), frame.axes[0]));
    frame.axes[2] = cq_cross(frame.axes[0], frame.axes[1]);
    frame.width = cq_dot(side, frame.axes[1]);
    const double share = cq_clamp(cq_dot(side, frame.axes[0]) / frame.length, 0, 1);
    frame.corners[second] = (cq_vec){frame.length, 0, 0};
    frame.corners[third] = (cq_vec){share * frame.length, frame.width, 0};
    frame.gradients[frame.first] = (cq_vec){-1 / frame.length, (share - 1) / frame.width, 0};
    frame.gradients[second] = (cq_vec){1 / frame.length, -share / frame.width, 0};
    frame.gradients[third] = (cq_vec){0, 1 / frame.width, 0};
    return frame;
}
