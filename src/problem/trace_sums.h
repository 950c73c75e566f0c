/* Rows that are weighted sums of other rows. They are summed in time, so only the sums are
 * transformed and kept. */
#pragma once

#include "base/memory.h"
#include "time/data.h"

typedef struct cq_sum_term {
    size_t trace;
    double weight;
} cq_sum_term;

typedef struct cq_trace_sums {
    size_t trace_count;
    size_t *firsts; /* the first term of each sum, and one more */
    cq_sum_term *terms;
    struct cq_kept_traces *kept;
} cq_trace_sums;

/* With `firsts` zeroed and no terms yet. It keeps `pool`, and holds samples there. */
cq_status cq_trace_sums_create(cq_pool *pool, size_t count, size_t trace_count, cq_trace_sums *sums,
                               cq_error *error);

/* `traces` has a row for each, and must be the same at every call: the latest rows are kept, since
 * sums that are near in their order share most of them. */
cq_status cq_trace_sums_sample(const cq_trace_sums *sums, const cq_sampler *traces, size_t sum,
                               cq_time_grid times, double *values, cq_error *error);
