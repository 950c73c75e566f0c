#pragma once

#include "run/job.h"

/* Rank 0's list of panels takes the place of the pointer that came with the sizes. */
cq_status cq_share_panels(cq_pool *pool, const cq_job *job, cq_graded_panels *panels,
                          cq_error *error);
