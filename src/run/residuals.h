/* The misfit of the densities, found at their homes, and the error estimate that follows. */
#pragma once

#include "parallel/densities.h"
#include "parallel/spectra.h"
#include "run/job.h"

typedef struct cq_residuals {
    cq_spectra misfits;  /* at the residual points */
    uint64_t *points;    /* which of those; null for all */
    cq_spectra fields;   /* at the observers */
    cq_spectra radiated; /* as cq_radiate gives them */
} cq_residuals;

/* Fills the spectra by solve, with the misfits at all points. */
cq_status cq_find_residuals(cq_pool *pool, cq_job *job, const cq_densities *densities,
                            cq_residuals *residuals, cq_error *error);

/* A solution that is not finite is a failure. */
cq_status cq_estimate_error(cq_job *job, const cq_densities *densities, cq_estimate *estimate,
                            cq_error *error);
