/* Traces of point sources. For values at points x_i the entries are K(s, |x_i - y_j|), which is
 * (4.6) of the paper; other traces take the derivatives of K, and s for d/dt. A source's image in
 * the ground shares its column. */
#pragma once

#include "mfs/rows.h"
#include "mfs/sources.h"
#include "space/operator.h"

typedef struct cq_collocation {
    cq_operator base;
    const cq_sources *sources;
    cq_wall_rows rows;
} cq_collocation;

cq_collocation cq_collocation_of(const cq_sources *sources, cq_wall_rows rows);

/* The matrix times a density, without storing the matrix. */
void cq_collocation_apply(const cq_collocation *self, cq_frequency frequency,
                          const cq_complex *density, cq_complex *values);
