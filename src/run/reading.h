/* From settings to the deck that a run works with. */
#pragma once

#include "deck/deck.h"
#include "run/job.h"

/* Steps that are left out are those of the run that is resumed, or else chosen. */
cq_status cq_run_read(cq_pool *pool, const cq_job *job, const cq_settings *settings,
                      cq_own_data own_data, const cq_deck **deck, cq_error *error);
