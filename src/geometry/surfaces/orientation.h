/* Which triangles of a mesh enclose a solid, and which way each faces.
 *
 * A connected part is a closed body if an even number of triangles meet along each of its edges.
 * Any other encloses the cells that a flood fill finds, and its fins and partitions are screens. A
 * sheet is joined across the edges where just two meet, and its triangles agree. In a body it faces
 * away from the solid. Any other sheet faces so that the integral of n . (x - apex) over it is
 * positive, for an apex just below its centre: towards its convex side, or upwards if it is flat.
 */
#pragma once

#include "geometry/shape.h"
#include "geometry/surfaces/triangle_tree.h"

/* Marks the triangles of the tree's mesh, and sets the shape's `closed`, openings and `one_sided`.
 * Screens are judged by their vertices before placement, so that they keep their front under any.
 */
cq_status cq_mesh_orient(const cq_triangle_tree *tree, cq_vec *unplaced, bool mirrored,
                         cq_shape *shape, cq_error *error);
