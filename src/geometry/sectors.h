/* Elements meet at hinges: edges in space, and vertices in the plane. Round a hinge, each element
 * and the next bound a sector. At a rim there is one, between the two faces of one element.
 *
 * Face 2 e is the one that element e's own normal points out of, and 2 e + 1 is its back.
 */
#pragma once

#include "geometry/curves/piece.h"
#include "geometry/mesh.h"

typedef struct cq_sector {
    size_t hinge[2]; /* its vertices; in the plane, the same one twice */
    size_t faces[2];
    bool widest; /* of those round its hinge */
} cq_sector;

/* One end of a curve in the plane. */
typedef struct cq_curve_end {
    size_t vertex;
    const cq_piece *piece; /* the first or the last of the curve, in its direction */
} cq_curve_end;

/* There are three for each triangle. */
cq_status cq_sectors_of_mesh(cq_pool *pool, const cq_mesh *mesh, const cq_sector **sectors,
                             cq_error *error);

/* There are two for each curve. `ends` holds the start and then the end of each. */
cq_status cq_sectors_of_curves(cq_pool *pool, size_t count, const cq_curve_end *ends,
                               const cq_sector **sectors, cq_error *error);
