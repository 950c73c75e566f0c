/* Cuts the boundaries of a 2D scene into panels. */
#pragma once

#include "geometry/curves/piece.h"
#include "problem/scene.h"

/* What a panel is part of. Its own normal is -i z'(t), which marks.reversed orients. */
typedef struct cq_panel_origin {
    size_t obstacle;
    cq_marks marks;
} cq_panel_origin;

/* A panel is a gentle piece whose parameter is proportional to arc length. Panels follow each
 * other along the boundary. There are `wanted` of them, or more where the shapes or the foci need
 * that. `origins`, unless null, gets one for each. */
cq_status cq_panels2d_create(cq_pool *pool, const cq_scene *scene, cq_foci foci, size_t wanted,
                             size_t *count, cq_piece **panels, cq_panel_origin **origins,
                             cq_error *error);

/* How many more than `wanted` it takes to grade towards the foci and leave the rest as long. */
cq_status cq_panels2d_for_foci(const cq_scene *scene, cq_foci foci, size_t wanted, size_t *count,
                               cq_error *error);

/* What no number of panels resolves of the foci, as a basis's `wall_offset`. */
double cq_panels2d_offset(const cq_scene *scene, cq_foci foci);
