/* Cuts the boundaries of a scene into the panels of wall_panels.h. */
#pragma once

#include "bem/2d/panels.h"
#include "bem/wall_panels.h"

/* About `panels` of them, or the fewest that the shapes allow, graded towards near foci; and
 * more where pins.h cuts them. A mesh that mending.h cannot make conforming is bad input. */
cq_status cq_panelling_create(cq_pool *pool, const cq_scene *scene, cq_foci foci, size_t panels,
                              cq_panelling *panelling, cq_error *error);

/* From 2D panels as they stand, each of which has a wet face. */
cq_status cq_panelling_of_pieces(cq_pool *pool, const cq_scene *scene, size_t count,
                                 const cq_piece *pieces, const cq_panel_origin *origins,
                                 cq_panelling *panelling, cq_error *error);
