/* Cuts the boundaries of a 2D scene into panels. */
#ifndef CQ_SPACE_GALERKIN2D_PANELS_H
#define CQ_SPACE_GALERKIN2D_PANELS_H

#include "geometry/piece.h"
#include "geometry/scene.h"

/* A panel is a gentle piece whose parameter is proportional to arc length. Panels follow each
 * other along the boundary. There are `wanted` of them, or more where the shapes need that. */
cq_status cq_panels2d_create(cq_pool *pool, const cq_scene *scene, size_t wanted, size_t *count,
                             cq_piece **panels, cq_error *error);

#endif
