/* When MFS should leave a smooth 2D scene to Galerkin's method.
 *
 * Its sources are spread evenly, so a gap or a sharp bend anywhere multiplies them everywhere, and
 * by how much only trials tell. Panels are refined where they are needed, so their number can be
 * foreseen. Nothing is timed, so that every machine chooses alike.
 */
#pragma once

#include "methods/method.h"

/* The longest run that is worth trying sources for, in the seconds of galerkin_cost.h. It is
 * infinite unless the method is open. */
double cq_patience_for_mfs(const cq_size_search *search);
