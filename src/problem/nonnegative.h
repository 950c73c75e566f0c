/* Small least-squares problems whose unknowns may not be negative. No BLAS is called, so every
 * rank finds the same answer. */
#pragma once

#include "base/memory.h"

typedef struct cq_misfit {
    size_t row_count, unknown_count;
    /* Fills the residuals and their derivatives, row by row. */
    void (*evaluate)(const void *context, const double *unknowns, double *residuals,
                     double *derivatives);
    const void *context;
} cq_misfit;

/* Moves the unknowns from a guess to a local minimum of |residuals|^2 + |ridge unknowns|^2, by
 * Levenberg and Marquardt's method. Unknowns and derivatives should be of order 1. */
cq_status cq_fit_nonnegative(cq_misfit misfit, double ridge, double *unknowns, cq_error *error);
