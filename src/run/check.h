/* The flow as far as its plan, and a forecast of the rest for another number of ranks. */
#pragma once

#include "deck/notes.h"
#include "deck/settings.h"
#include "run/job.h"

/* For the ranks that the job is meant for. Fills `seconds`, and all of the forecast but its lists.
 * The notes go to the pool of the job's warnings. */
cq_status cq_run_check(cq_job *job, const cq_settings *settings, cq_own_data own_data,
                       cqwave_forecast *forecast, double seconds[CQWAVE_PHASE_COUNT],
                       cq_notes *notes, cq_error *error);
