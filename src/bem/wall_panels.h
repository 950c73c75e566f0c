/* The boundaries of a scene, cut into panels that share their vertices, with the fluid beside each.
 *
 * A panel has two faces: the front, to which its own normal points, and the back. Round a vertex
 * the panels and the ground part the outer fluid into wedges. A field is continuous within a
 * wedge, and may differ from one to the next: a screen has two at an inner vertex, and one at its
 * rim.
 */
#pragma once

#include "bem/wedges.h"
#include "geometry/curves/piece.h"

enum { CQ_FRONT, CQ_BACK };

/* For an element that the outer fluid touches at all: whether it does so on this face. */
static inline bool cq_faces_fluid(const cq_obstacle *obstacle, cq_marks marks, int face) {
    return !marks.encloses || (marks.reversed == obstacle->holds_fluid) == (face == CQ_FRONT);
}

typedef struct cq_wall_panel {
    cq_site site;
    size_t vertices[3]; /* two in 2D: the start and the end */
    bool reversed;      /* its oriented normal is minus its own */

    /* As [face][corner]. A face that the outer fluid does not touch has none: it is dry. */
    size_t wedges[2][3];
} cq_wall_panel;

/* Panels with no wet face are left out: those in the ground, and screens within a solid. */
typedef struct cq_panelling {
    int dimension;
    size_t vertex_count, panel_count, wedge_count;
    const cq_vec *vertices;      /* those on the ground have a height of exactly 0 */
    const cq_wall_panel *panels; /* obstacle by obstacle; a run of them lies close together */
    const cq_piece *pieces;      /* in 2D, the curved form of each panel */
} cq_panelling;

static inline bool cq_is_wet(const cq_wall_panel *panel, int face) {
    return panel->wedges[face][0] != CQ_NO_WEDGE;
}

/* The first panel after `first` that is not on its obstacle. */
static inline size_t cq_end_of_obstacle(const cq_panelling *panelling, size_t first) {
    size_t end = first;
    while (end < panelling->panel_count &&
           panelling->panels[end].site.obstacle == panelling->panels[first].site.obstacle) {
        end++;
    }
    return end;
}
