/* Tells how well some sizes would do, by solving with them at a few of the signal's frequencies. */
#ifndef CQ_SOLVER_TRIAL_H
#define CQ_SOLVER_TRIAL_H

#include "solver/residual.h"

typedef struct cq_trial {
    cq_plan plan;          /* no solves if there is no signal */
    double summit;         /* the data's largest amplitude at any frequency */
    double top_wavenumber; /* the highest that carries much of the target error */
    cq_witnesses witnesses;
} cq_trial;

/* Collective. `target` is relative to the incident peak. */
cq_status cq_trial_create(cq_pool *pool, cq_run *run, double target, cq_trial *trial,
                          cq_error *error);

/* Collective. The error in space alone, relative to the incident peak. */
cq_status cq_trial_error(cq_run *run, const cq_trial *trial, cq_space_sizes sizes, double *found,
                         cq_error *error);

#endif
