#include "run/reading.h"

#include "adapt/steps.h"
#include "run/resume.h"

static cq_status decide(const cq_job *job, const cq_deck *deck, cq_precedent *decided,
                        cq_error *error) {
    *decided = cq_find_precedent(job, deck);
    return deck->problem.steps_given || decided->steps > 0
               ? CQWAVE_OK
               : cq_choose_steps(deck, &decided->steps, error);
}

static cq_status fill_in(cq_pool *pool, cq_precedent decided, const cq_deck **deck,
                         cq_error *error) {
    if (!(*deck)->problem.steps_given) {
        CQ_TRY(cq_deck_set_steps(pool, decided.steps, deck, error));
    }
    return decided.found ? cq_deck_set_method(pool, decided.method, deck, error) : CQWAVE_OK;
}

cq_status cq_run_read(cq_pool *pool, const cq_job *job, const cq_settings *settings,
                      cq_own_data own_data, const cq_deck **deck, cq_error *error) {
    CQ_TRY_ALL(job->comm, cq_deck_read(pool, settings, own_data, deck, error), error);
    if (!(*deck)->problem.steps_given || (*deck)->problem.method_open) {
        cq_precedent decided = {0};
        CQ_TRY_ALL(job->comm, job->rank == 0 ? decide(job, *deck, &decided, error) : CQWAVE_OK,
                   error);
        MPI_Bcast(&decided, sizeof decided, MPI_BYTE, 0, job->comm);
        CQ_TRY_ALL(job->comm, fill_in(pool, decided, deck, error), error);
    }
    return cq_match_checkpoint(pool, job, deck, error);
}
