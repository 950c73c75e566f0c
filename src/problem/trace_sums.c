#include "problem/trace_sums.h"

#include <string.h>

#include "base/hash.h"
#include "base/lanes.h"

/* The rows of some hundreds of triangles, but no more than 8 MB unless one row is. */
enum { MOST_ROWS = 4096, MOST_SAMPLES = 1 << 20 };

typedef struct kept_row {
    size_t number; /* the trace's index plus one; zero if empty */
    double start, step;
} kept_row;

struct cq_kept_traces {
    cq_pool *pool;
    size_t length, row_count, capacity;
    kept_row *rows;
    double *samples;
};

cq_status cq_trace_sums_create(cq_pool *pool, size_t count, size_t trace_count, cq_trace_sums *sums,
                               cq_error *error) {
    *sums = (cq_trace_sums){.trace_count = trace_count};
    CQ_ALLOCATE(pool, sums->firsts, count + 1, error);
    CQ_ALLOCATE(pool, sums->kept, 1, error);
    CQ_ALLOCATE(pool, sums->kept->rows, MOST_ROWS, error);
    sums->kept->pool = pool;
    return CQWAVE_OK;
}

static cq_status keep_rows_of(size_t length, struct cq_kept_traces *kept, cq_error *error) {
    if (length != kept->length) {
        const size_t row_count = cq_min(cq_max(MOST_SAMPLES / length, 1), MOST_ROWS);
        CQ_RESERVE(kept->pool, kept->samples, kept->capacity, row_count * length, error);
        memset(kept->rows, 0, MOST_ROWS * sizeof *kept->rows);
        kept->row_count = row_count;
        kept->length = length;
    }
    return CQWAVE_OK;
}

CQ_VECTORISED static void add_row(size_t count, double weight, const double *restrict row,
                                  double *restrict values) {
    for (size_t n = 0; n < count; n++) {
        values[n] += weight * row[n];
    }
}

cq_status cq_trace_sums_sample(const cq_trace_sums *sums, const cq_sampler *traces, size_t sum,
                               cq_time_grid times, double *values, cq_error *error) {
    struct cq_kept_traces *kept = sums->kept;
    if (times.count == 0) {
        return CQWAVE_OK;
    }
    CQ_TRY(keep_rows_of(times.count, kept, error));
    /* A scheme's stages take turns, so each has its rows in other places. */
    const size_t offset = cq_hash(CQ_HASH_START, &times.start, sizeof times.start) % MOST_ROWS;
    memset(values, 0, times.count * sizeof *values);
    for (size_t i = sums->firsts[sum]; i < sums->firsts[sum + 1]; i++) {
        const cq_sum_term term = sums->terms[i];
        const size_t place = (term.trace + offset) % kept->row_count;
        kept_row *row = &kept->rows[place];
        double *samples = kept->samples + place * times.count;
        if (row->number != term.trace + 1 || row->start != times.start || row->step != times.step) {
            row->number = 0;
            CQ_TRY(traces->sample(traces, term.trace, times, samples, error));
            *row = (kept_row){term.trace + 1, times.start, times.step};
        }
        add_row(times.count, term.weight, samples, values);
    }
    return CQWAVE_OK;
}
