/* From settings to the deck that a run works with. */
#pragma once

#include "deck/deck.h"
#include "run/job.h"

cq_status cq_run_read(cq_pool *pool, const cq_job *job, const cq_settings *settings,
                      cq_own_data own_data, const cq_deck **deck, cq_error *error);
