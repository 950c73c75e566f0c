/* Elements meet at hinges: edges in space, and vertices in the plane. Round a hinge, each element
 * and the next bound a sector. At a rim there is one, between the two faces of one element.
 *
 * Face 2 e is the one that element e's own normal points out of, and 2 e + 1 is its back.
 */
#pragma once

#include "geometry/mesh.h"

typedef struct cq_sector {
    size_t hinge[2]; /* its vertices; in the plane, the same one twice */
    size_t faces[2];
    double angle;
    bool widest; /* of those round its hinge */
} cq_sector;

/* There are three for each triangle. Those round one hinge follow one another. */
cq_status cq_sectors_of_mesh(cq_pool *pool, const cq_mesh *mesh, const cq_sector **sectors,
                             cq_error *error);

/* There are two for each of `count` curves. For the start and then the end of each, it takes the
 * vertex and the angle at which the curve leaves it, from -pi to pi. */
cq_status cq_sectors_in_plane(cq_pool *pool, size_t count, const size_t *vertices,
                              const double *angles, const cq_sector **sectors, cq_error *error);

/* A connected part divides space into cells and the region outside them. */
typedef struct cq_enclosure {
    size_t *parts; /* by element: the first of its part */
    bool *outside; /* by face: it looks at the region outside its part */
} cq_enclosure;

/* `cones` holds, for each of the `count` elements, the integral of n . (x - apex) over it, with its
 * own normal and any one apex. */
cq_status cq_enclosure_find(cq_pool *pool, int dimension, size_t count, const cq_sector *sectors,
                            const double *cones, cq_enclosure *cells, cq_error *error);

/* Otherwise it is a screen, as a fin and a partition are. */
static inline bool cq_encloses(const cq_enclosure *cells, size_t element) {
    return cells->outside[2 * element] != cells->outside[2 * element + 1];
}
