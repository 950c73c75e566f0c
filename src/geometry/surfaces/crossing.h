/* Where an oriented mesh passes through itself, or covers a place twice while facing one way.
 * Neighbours, junctions, fins and bodies that rest on each other only touch. */
#pragma once

#include "geometry/surfaces/triangle_tree.h"

/* Whether it does so by more than `slack`, and one such place. */
bool cq_crossing_find(const cq_triangle_tree *tree, double slack, cq_vec *where);

/* Likewise, but it is enough that a triangle stands or lies on the interior of another. */
bool cq_contact_find(const cq_triangle_tree *tree, double slack, cq_vec *where);
