/* The seam between equations and the flow: at each frequency a linear system, (6.7) of the paper,
 * the field of its solution, and how well that meets the wall's condition. No MPI. */
#pragma once

#include "space/operator.h"
#include "space/potential.h"

typedef struct cq_equation cq_equation;

/* Further solves with the same matrix, whose solutions follow the first in a density. The second is
 * about the error of the first. Only a trial of sizes has a third. */
typedef struct cq_error_solves {
    size_t count;
    void (*right_side)(const cq_equation *self, cq_frequency frequency, size_t index,
                       const cq_complex *solution, cq_complex *right_side);
    cq_panel_blame (*blame)(const cq_equation *self, cq_frequency frequency,
                            const cq_complex *density, size_t panel); /* in a trial */

    /* The first residual points are receivers close to a wall, and their misfit is their error. The
     * others only tell the error on the walls. None has a weight or a spacing. */
    size_t watched_count;

    /* They miss a frequency above this altogether, and this relative error. */
    double top_frequency, unseen_error;
} cq_error_solves;

/* The first member of each equation. All its parts belong to the pool that made it. */
struct cq_equation {
    const cq_basis *basis; /* of the density: a function for each unknown */
    cq_operator *matrix;
    cq_potential *potential;

    /* The flow transforms these functionals of the boundary data, and the equation makes a
     * right-hand side of their values at one frequency. */
    cq_functionals data;
    size_t repeated_points; /* so many of them, the last, lie at the points of earlier ones */
    void (*right_side)(const cq_equation *self, cq_frequency frequency, const cq_complex *data,
                       cq_complex *right_side);

    /* What pictures show on each panel; null if that is the density itself. */
    void (*on_panels)(const cq_equation *self, cq_frequency frequency, const cq_complex *density,
                      cq_complex *values);

    /* The wall's condition at points where it is not imposed, a trace each. With their weights
     * they are a quadrature rule on the whole boundary. */
    cq_functionals residual_points;
    const double *residual_weights, *residual_spacings;
    const double *residual_gains; /* a misfit over the field's error there, if known; or null */
    const double *residual_singularities; /* of the density at a sharp edge beside each; or null */

    /* What the field of a density leaves unmet at those points, given the transformed values of
     * these functionals of the data. */
    cq_functionals residual_data;
    cq_status (*misfit)(const cq_equation *self, cq_frequency frequency, const cq_complex *density,
                        const cq_complex *data, cq_complex *misfits, cq_error *error);

    /* It is inferred from the density, so it shows no net flux and nothing of the time scheme. */
    bool misfit_is_modelled;

    const cq_error_solves *error_solves; /* null if the error is inferred from the misfit */
};

static inline const cq_complex *cq_error_density(const cq_equation *self,
                                                 const cq_complex *density) {
    return density + self->matrix->column_count;
}

/* The `right_side` of an equation whose rows are the functionals themselves. */
void cq_data_as_right_side(const cq_equation *self, cq_frequency frequency, const cq_complex *data,
                           cq_complex *right_side);
