/* Least squares give unknowns of alternating sign that can be far stronger than their field, and
 * each is rounded. Only the spectral scheme is accurate enough for that to matter. */
#pragma once

#include "methods/discretisation.h"

static inline bool cq_is_limited_by_rounding(const cq_discretisation *discrete) {
    return discrete->plan.settings.scheme == CQ_SPECTRAL &&
           discrete->problem->method->least_squares;
}

/* The sum of the squares of the unknowns' fields on the wall, over the incident peak. Those of
 * several solves add up. */
double cq_strength_of(const cq_discretisation *discrete, cq_complex s, const cq_complex *density);

/* The error that their rounding makes by the end of the run, in the field's units. */
double cq_rounding_of(const cq_discretisation *discrete, double strength);
