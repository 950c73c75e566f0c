/* The scaled discrete Fourier transforms between samples and a value per solve. Forward it is the
 * mean over a period of g_n zeta^n, as in (6.7) of the paper; the inverse also gives (6.6). */
#pragma once

#include "time/data.h"
#include "time/plan.h"

/* Both keep the plan, which must outlive them. */
typedef struct cq_transform cq_transform;
typedef struct cq_inverse cq_inverse;

cq_status cq_transform_create(cq_pool *pool, const cq_plan *plan, cq_transform **transform,
                              cq_error *error);

/* Samples a row, tapers and damps it, and gives its right-hand side for each solve. */
cq_status cq_transform_row(cq_transform *transform, const cq_sampler *sampler, size_t row,
                           cq_complex *spectrum, cq_error *error);

/* `length` samples a period: the layout's period for every step, or the plan's sample count. */
cq_status cq_inverse_create(cq_pool *pool, const cq_plan *plan, size_t length, cq_inverse **inverse,
                            cq_error *error);

/* The times at which it gives values, from the window's start to a step within the window. */
cq_time_grid cq_inverse_times(const cq_inverse *inverse, int64_t last_step);

/* The values at those times and on to the window's end; they hold until the next call. */
const double *cq_inverse_run(cq_inverse *inverse, const cq_complex *spectrum);

/* For an inverse of every step: the values at steps advance ... advance + N. */
void cq_inverse_signal(cq_inverse *inverse, const cq_complex *spectrum, int64_t advance,
                       double *signal);

/* The largest size up to a step; infinite if any value is not finite. */
double cq_inverse_peak(cq_inverse *inverse, const cq_complex *spectrum, int64_t last_step);
