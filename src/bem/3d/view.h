/* The integrals of a triangle's shape functions l_b, times functions of the distance r from a point
 * x that is close by or on it.
 *
 * Within a few widths of the point, in a window, the divergence theorem takes them to the window's
 * rim. The rest of a sliver, whose two long edges would cancel, is covered by strips of Gauss
 * nodes. For any G, and y on the triangle,
 *
 *     the integral of l_b G'(r) / r = the sum of rim weights G + the sum of strip weights G' / r,
 *
 * and the slope of the integral of l_b G, as x moves in a given direction d, is
 *
 *     the sum of rim leans G + the sum of strip leans G' / r
 *         + (d . grad l_b) times the integral of G over the window.
 */
#pragma once

#include "bem/3d/frame.h"
#include "bem/3d/polar.h"

/* Enough for the narrowest sliver, and no multiple of 512, whose arrays would share cache sets. */
enum { CQ_VIEW_CAPACITY = 2328 };

typedef struct cq_view_nodes {
    _Alignas(64) double radii[CQ_VIEW_CAPACITY];
    double weights[3][CQ_VIEW_CAPACITY], leans[3][CQ_VIEW_CAPACITY];
    size_t count; /* a multiple of CQ_VECTOR_LANES */
} cq_view_nodes;

typedef struct cq_view {
    cq_line_rule along, across;
    double nearest; /* the least distance, but never quite 0 */
    /* The rim's last vector of nodes is at that distance, and makes its weights add up to 0. */
    cq_view_nodes rim, strips;
} cq_view;

void cq_view_prepare(cq_view *view);

/* The point and the direction are in the frame's axes. */
void cq_view_place(cq_view *view, const cq_frame *frame, cq_vec point, cq_vec direction);
