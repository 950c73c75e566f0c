#include "run/reading.h"

#include "adapt/steps.h"
#include "run/resume.h"

static cq_status decide_steps(const cq_job *job, const cq_deck *deck, size_t *steps,
                              cq_error *error) {
    *steps = cq_steps_to_resume(job, deck);
    return *steps > 0 ? CQWAVE_OK : cq_choose_steps(deck, steps, error);
}

cq_status cq_run_read(cq_pool *pool, const cq_job *job, const cq_settings *settings,
                      cq_own_data own_data, const cq_deck **deck, cq_error *error) {
    CQ_TRY_ALL(job->comm, cq_deck_read(pool, settings, own_data, deck, error), error);
    if (!(*deck)->problem.steps_given) {
        size_t steps = 0;
        CQ_TRY_ALL(job->comm, job->rank == 0 ? decide_steps(job, *deck, &steps, error) : CQWAVE_OK,
                   error);
        MPI_Bcast(&steps, sizeof steps, MPI_BYTE, 0, job->comm);
        CQ_TRY_ALL(job->comm, cq_deck_set_steps(pool, steps, deck, error), error);
    }
    return cq_match_checkpoint(pool, job, deck, error);
}
