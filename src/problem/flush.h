/* Probes and sources that were meant to be on a wall, and what rounding does to them there. */
#pragma once

#include "problem/scene.h"

/* If the point is out of the fluid, and a wall or the ground is within the rounding of its
 * coordinates, moves it to the nearest place there and returns true. One in a fluid body stays. */
bool cq_make_flush(const cq_scene *scene, cq_vec rounding, cq_vec *point);

/* For a point on a boundary: whether there is fluid all round it. */
bool cq_is_on_screen(const cq_scene *scene, cq_vec point);

/* Where a point source is put that is in the fluid or on a wall. One on a wall is lifted just clear
 * of it, and so is the limit of a small gap. Near a wall the last bit of each coordinate is
 * cleared, so that the mirror image is exact even where it crosses a power of two. */
cq_vec cq_settle_source(const cq_scene *scene, cq_vec center);
