/* Marching on in time, (6.5) of the paper, with the weights of (6.6). */
#pragma once

#include "adapt/resources.h"
#include "parallel/densities.h"
#include "run/job.h"

/* Not collective. Refuses a first weight that is plainly zero. */
cq_status cq_check_marching(const cq_discretisation *discrete, cq_error *error);

/* Gives the densities transformed, so that all that follows is as after a decoupled solve. */
cq_status cq_march(cq_pool *pool, cq_job *job, const cq_discretisation *discrete,
                   const cq_workload *work, cq_densities *densities, cq_error *error);
