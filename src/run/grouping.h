#pragma once

#include "adapt/resources.h"
#include "run/job.h"

/* A run's workload, and as many groups as fit in memory. It is bad input if none do. */
cq_status cq_choose_groups(cq_pool *pool, const cq_job *job, const cq_discretisation *discrete,
                           cq_workload *work, int *group_count, cq_error *error);
