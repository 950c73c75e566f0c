/* Finds the wedges of a panelling: the corners of wet faces that sectors of fluid join. */
#pragma once

#include <stdint.h>

#include "geometry/sectors.h"
#include "problem/scene.h"

#define CQ_NO_WEDGE SIZE_MAX

/* The panels as a mesh, with its sectors. Faces are numbered as in sectors.h. */
typedef struct cq_wet_mesh {
    const cq_mesh *mesh;
    const cq_sector *sectors;
    const bool *wet; /* by face */
} cq_wet_mesh;

typedef struct cq_wedges {
    size_t count;
    size_t *of_corners; /* as [face][corner], three a face; numbered as they first appear */

    /* By panel: a sector of it that is wet on one side alone, where a body does not close; or null.
     */
    const cq_sector **leaks;
} cq_wedges;

/* Whether its hinge does. No panel lies below the ground, so the widest sector round such a hinge
 * holds all that does, and its two faces look at different fluid. */
bool cq_lies_in_ground(const cq_scene *scene, const cq_mesh *mesh, const cq_sector *sector);

cq_status cq_wedges_find(cq_pool *pool, const cq_scene *scene, cq_wet_mesh walls, cq_wedges *wedges,
                         cq_error *error);
