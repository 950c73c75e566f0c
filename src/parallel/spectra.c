#include "parallel/spectra.h"

#include <fftw3-mpi.h>

enum { DOUBLES_PER_VALUE = 2 };

/* Every rank has the same number of slots, so they are the blocks that FFTW expects. */
static size_t place_count(const cq_deal *deal) {
    return deal->slot_count * (size_t)deal->groups->ranks;
}

cq_status cq_spectra_create(cq_pool *pool, const cq_deal *deal, size_t receiver_count,
                            cq_spectra *spectra, cq_error *error) {
    const cq_groups *groups = deal->groups;
    *spectra = (cq_spectra){deal, receiver_count,
                            .share = cq_share_of(receiver_count, groups->ranks, groups->rank)};
    /* FFTW may pad the last share to a whole block, also on a rank that gets no receiver. */
    const size_t size = place_count(deal) * spectra->share.block;
    CQ_ALLOCATE(pool, spectra->by_solve, size, error);
    if (groups->ranks > 1) { /* one rank reads them where they are */
        CQ_ALLOCATE(pool, spectra->by_receiver, size, error);
    }
    CQ_ALLOCATE(pool, spectra->spectrum, deal->solve_count, error);
    return CQWAVE_OK;
}

cq_status cq_spectra_transpose(cq_spectra *spectra, cq_error *error) {
    if (spectra->receiver_count == 0 || !spectra->by_receiver) {
        return CQWAVE_OK;
    }
    const cq_deal *deal = spectra->deal;
    fftw_mpi_init();
    fftw_plan plan = fftw_mpi_plan_many_transpose(
        (ptrdiff_t)place_count(deal), (ptrdiff_t)spectra->receiver_count, DOUBLES_PER_VALUE,
        (ptrdiff_t)deal->slot_count, (ptrdiff_t)spectra->share.block, (double *)spectra->by_solve,
        (double *)spectra->by_receiver, deal->groups->all, FFTW_ESTIMATE | FFTW_DESTROY_INPUT);
    if (!plan) { /* FFTW fails on all ranks or on none */
        return CQ_FAILURE(error, "FFTW could not plan the exchange of the spectra");
    }
    fftw_execute(plan);
    fftw_destroy_plan(plan);
    return CQWAVE_OK;
}

cq_complex *cq_spectra_of(const cq_spectra *spectra, size_t own_receiver) {
    const cq_deal *deal = spectra->deal;
    const cq_complex *first = spectra->by_receiver
                                  ? spectra->by_receiver + own_receiver * place_count(deal)
                                  : spectra->by_solve + own_receiver;
    const size_t stride = spectra->by_receiver ? 1 : spectra->receiver_count;
    for (size_t solve = 0; solve < deal->solve_count; solve++) {
        spectra->spectrum[solve] = first[stride * deal->places[solve]];
    }
    return spectra->spectrum;
}
