#include "run/reading.h"

#include "run/resume.h"

cq_status cq_run_read(cq_pool *pool, const cq_job *job, const cq_settings *settings,
                      cq_own_data own_data, const cq_deck **deck, cq_error *error) {
    CQ_TRY_ALL(job->comm, cq_deck_read(pool, settings, own_data, deck, error), error);
    return cq_match_checkpoint(pool, job, deck, error);
}
