#include "run/method_choice.h"

static cq_status discretise_by(cq_pool *pool, cq_job *job, cq_method_index method,
                               const cq_deck **deck, const cq_excitation *excitation,
                               cq_discretisation *discrete, cq_error *error) {
    CQ_TRY_ALL(job->comm, cq_deck_set_method(pool, method, deck, error), error);
    return cq_discretise(pool, job, &(*deck)->problem, excitation, NULL, discrete, error);
}

/* Without the margin, which differs between the methods. */
static double likely_error(const cq_discretisation *discrete) {
    const cq_problem *problem = discrete->problem;
    return discrete->choice.expected / problem->method->aim(problem).margin;
}

cq_status cq_discretise_deck(cq_pool *pool, cq_job *job, const cq_deck **deck,
                             const cq_excitation *excitation, const cq_earlier_choice *earlier,
                             cq_discretisation *discrete, cq_error *error) {
    const cq_deck *open = *deck;
    CQ_TRY(cq_discretise(pool, job, &open->problem, excitation, earlier, discrete, error));
    if (!discrete->choice.yields) {
        return CQWAVE_OK;
    }
    const cq_discretisation first = *discrete;
    const cq_status status =
        discretise_by(pool, job, CQ_GALERKIN, deck, excitation, discrete, error);
    const bool worse = status == CQWAVE_OK && discrete->choice.missed &&
                       likely_error(discrete) > likely_error(&first);
    if (status != CQWAVE_BAD_INPUT && !worse) {
        return status;
    }
    *deck = open;
    *discrete = first;
    cq_report_choice(job, discrete);
    return first.choice.missed
               ? CQWAVE_OK
               : discretise_by(pool, job, CQ_MFS, deck, excitation, discrete, error);
}
