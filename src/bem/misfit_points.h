/* The points at which the direct equation's misfit is taken: a quadrature rule, whose traces say
 * what each misfit is of. */
#pragma once

#include "bem/functions.h"

typedef struct cq_misfit_points {
    size_t count;
    cq_trace *traces;
    double *weights, *spacings;
    double *gains; /* each misfit over the error of the field at its point */
} cq_misfit_points;

/* On a uniform line, W is this over the width for what linears miss: a sum over the harmonics of
 * |xi| / 2. */
#define CQ_HYPERSINGULAR_GAIN 3.5

cq_status cq_misfit_points_create(cq_pool *pool, size_t count, cq_misfit_points *points,
                                  cq_error *error);

/* Sets one of them to a place of a panel's rule, for a misfit of the value or else of the flux
 * times the panel's width. */
void cq_misfit_point_place(const cq_functions *functions, size_t panel, const cq_panel_rule *rule,
                           size_t place, bool of_value, cq_misfit_points *points, size_t index);

/* Both sets, in that order. */
cq_status cq_misfit_points_join(cq_pool *pool, cq_misfit_points first, cq_misfit_points second,
                                cq_misfit_points *both, cq_error *error);
