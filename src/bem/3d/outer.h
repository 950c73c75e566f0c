/* The outer integral of moments.h: over a test triangle or one of its edges, adaptively. */
#pragma once

#include "bem/3d/outer_cells.h"

void cq_outer_add_triangle(const cq_outer *outer);

/* Adds twice the test triangle's area times the mean over the edge opposite a corner. */
void cq_outer_add_edge(const cq_outer *outer, int corner);
