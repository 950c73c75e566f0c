#include "base/fft.h"

#include <fftw3.h>

static void destroy_plans(void *resource) {
    cq_fft *fft = resource;
    if (fft->forward) {
        fftw_destroy_plan(fft->forward);
    }
    if (fft->backward) {
        fftw_destroy_plan(fft->backward);
    }
}

cq_status cq_fft_create(cq_pool *pool, size_t length, cq_fft **fft, cq_error *error) {
    cq_fft *made;
    CQ_ALLOCATE(pool, made, 1, error);
    made->length = length;
    made->bin_count = length / 2 + 1;
    CQ_ALLOCATE(pool, made->samples, length, error);
    CQ_ALLOCATE(pool, made->bins, made->bin_count, error);
    *fft = made;
    return cq_pool_defer(pool, destroy_plans, made, error);
}

/* Plans are made on first use, since most transforms run one way. They are estimated, not
 * measured, so that the same input always gives the same bits. */
void cq_fft_forward(cq_fft *fft) {
    if (!fft->forward) {
        const fftw_iodim64 shape = {(ptrdiff_t)fft->length, 1, 1};
        fft->forward =
            fftw_plan_guru64_dft_r2c(1, &shape, 0, NULL, fft->samples, fft->bins, FFTW_ESTIMATE);
    }
    fftw_execute(fft->forward);
}

void cq_fft_backward(cq_fft *fft) {
    if (!fft->backward) {
        const fftw_iodim64 shape = {(ptrdiff_t)fft->length, 1, 1};
        fft->backward =
            fftw_plan_guru64_dft_c2r(1, &shape, 0, NULL, fft->bins, fft->samples, FFTW_ESTIMATE);
    }
    fftw_execute(fft->backward);
}

size_t cq_fft_fast_length(size_t least) {
    for (size_t half = cq_max(cq_divide_up(least, 2), 1);; half++) {
        size_t rest = half;
        for (size_t factor = 2; factor <= 7; factor++) {
            while (rest % factor == 0) {
                rest /= factor;
            }
        }
        if (rest == 1) {
            return 2 * half;
        }
    }
}
