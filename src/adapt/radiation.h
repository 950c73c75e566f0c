/* What the misfit of the boundary condition does to the field at the observers.
 *
 * The misfit itself overstates the error away from the boundary, often by many digits, because it
 * is mostly evanescent. So it is radiated: as from a flat wall, where a misfit r gives the field
 * S(2 kappa r), with kappa the rate at which that field varies along the normal.
 */
#pragma once

#include "methods/discretisation.h"

typedef struct cq_radiation cq_radiation;

/* Keeps the discretisation. */
cq_status cq_radiation_create(cq_pool *pool, const cq_discretisation *discrete,
                              cq_radiation **radiation, cq_error *error);

/* The field of a density at each observer. */
cq_status cq_observe(cq_radiation *radiation, cq_frequency frequency, const cq_complex *density,
                     cq_complex *values, cq_error *error);

/* From a misfit at each residual point to a value at each observer, and then one more: the mean
 * pressure that it leaks into a room. A density that holds its own error needs no misfit. */
cq_status cq_radiate(cq_radiation *radiation, cq_frequency frequency, const cq_complex *density,
                     const cq_complex *misfits, cq_complex *values, cq_error *error);

/* By what those values are multiplied, for safety and for echoes. */
double cq_radiation_margin(const cq_discretisation *discrete);

/* The share of the misfit at a residual point that reaches so far as an evanescent wave, which
 * radiating misses. */
double cq_evanescent_share(const cq_discretisation *discrete, size_t residual_point,
                           double distance);

/* The relative error from flat panels that stand for a curved surface, or detail finer than the
 * basis. */
double cq_offset_error(const cq_discretisation *discrete);
