/* How far a result can be trusted: its estimate, its reference level and its warnings. */
#pragma once

#include "result/result.h"
#include "run/job.h"

/* `result` needs its receivers, and gains its verdict. */
cq_status cq_assess(cq_pool *pool, cq_job *job, cq_result *result, cqwave_report *report,
                    cq_error *error);
