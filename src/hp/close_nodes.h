/* The nodes for a panel against a point or a panel that is too close for a plain Gauss rule. */
#pragma once

#include "hp/panel.h"

enum { CQ_CLOSE_BATCH = 256 };

/* With x the point, or on the test panel, and y on the source panel. Pairs are [part][node]. */
typedef struct cq_close_batch {
    _Alignas(64) double tests[CQ_CLOSE_BATCH], sources[CQ_CLOSE_BATCH]; /* their parameters */
    double weights[CQ_CLOSE_BATCH], distances[CQ_CLOSE_BATCH];
    double apart[2][CQ_CLOSE_BATCH]; /* x - y */
    double test_tangents[2][CQ_CLOSE_BATCH], source_tangents[2][CQ_CLOSE_BATCH];
    double feet[CQ_CLOSE_BATCH], offsets[CQ_CLOSE_BATCH];
    size_t count;
} cq_close_batch;

typedef struct cq_close_rule {
    const cq_gauss_rule *rules;
    double digits;
    cq_complex wavenumber;
    cq_close_batch *batch;
    void (*take)(void *context, const cq_close_batch *batch); /* gets them all in turn */
    void *context;
} cq_close_rule;

void cq_close_point(const cq_close_rule *rule, cq_spot point, const cq_hp_panel *source);

/* The two may touch. The test must not be the longer. If they are the same, the
 * nodes cover only the half where the source is further along. */
void cq_close_pair(const cq_close_rule *rule, const cq_hp_panel *test, const cq_hp_panel *source);
