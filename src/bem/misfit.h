/* A model of what Galerkin's solution leaves unmet of the walls' conditions.
 *
 * The true misfit of a hard wall is hypersingular, and would cost more than the solve. But what the
 * functions miss oscillates from panel to panel, and on such a field W and V act as numbers. So the
 * misfit is that number times the recovered remainder: of u as a flux, and of q as a value.
 */
#pragma once

#include "bem/misfit_points.h"
#include "bem/regions.h"

typedef struct cq_misfit_model cq_misfit_model;

/* Keeps the regions. `typical` is the data's angular frequency. */
cq_status cq_misfit_model_create(cq_pool *pool, const cq_regions *regions, double typical,
                                 const cq_misfit_model **model, cq_misfit_points *points,
                                 cq_error *error);

cq_status cq_model_misfits(const cq_misfit_model *model, cq_complex s, const cq_complex *density,
                           cq_complex *misfits, cq_error *error);
