/* The traces of the functions on high-order panels. */
#pragma once

#include "hp/space.h"

/* A part's traces in one fluid, as multiples of two Legendre polynomials. Fluxes are per unit of
 * the parameter, and so is the slope of the jump. */
typedef struct cq_expansion {
    size_t shapes[2], slope_shape;
    size_t jump_count, flux_count; /* the terms that are not zero come first */
    cq_complex jump[2], value_sum[2], flux[2], flux_jump[2];
    cq_complex slope;
} cq_expansion;

cq_expansion cq_expand_part(const cq_hp_space *space, const cq_region *region,
                            const cq_hp_part *part, cq_complex flux_per_value);

/* The terms of calderon.h without a layer, over the fluid's density. */
cq_complex cq_overlap_of(const cq_region *region, const cq_expansion *test,
                         const cq_expansion *source);

/* About what a part adds to its function's diagonal entry, in all fluids. It is analytic in s. */
cq_complex cq_part_energy(const cq_hp_space *space, const cq_hp_part *part, cq_complex s);

/* The Legendre coefficients of a density's traces on a panel. */
typedef struct cq_hp_traces {
    cq_complex jump[CQ_MOST_SHAPES], value_sum[CQ_MOST_SHAPES], flux[CQ_MOST_SHAPES];
} cq_hp_traces;

void cq_hp_traces_of(const cq_hp_space *space, const cq_region *region, size_t panel, cq_complex s,
                     const cq_complex *density, cq_hp_traces *traces);

/* The value at t of a sum of all the Legendre polynomials. */
cq_complex cq_legendre_sum(const cq_complex coefficients[CQ_MOST_SHAPES], double t);

/* A field on a panel, as its integrals against the Legendre polynomials over the parameter: of the
 * value, and of the gradient along -i z'. */
typedef struct cq_field_moments {
    cq_complex values[CQ_MOST_SHAPES], slopes[CQ_MOST_SHAPES];
} cq_field_moments;

/* Adds what such an incident field gives to the right-hand side. */
void cq_test_field(const cq_hp_space *space, const cq_region *region, size_t panel, cq_complex s,
                   const cq_field_moments *field, cq_complex *right_side);
