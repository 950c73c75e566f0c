/* A quick quadrature for an operator's balanced entries, in single precision, at unshifted
 * frequencies. It is finite everywhere, but right only between unknowns whose centres are some
 * times the larger radius apart: the reach. Unknowns go by their places in a tree. No MPI. */
#pragma once

#include "kernel/frequency.h"
#include "lowrank/cross.h"

/* Below the first reach its series in size over distance does not hold. At the second, what
 * corrects it takes more memory than all the rest. Its error falls as the reach to the power of the
 * order. */
#define CQ_LEAST_REACH 3.57
#define CQ_MOST_REACH 12.0
#define CQ_RULE_ORDER 5.0

/* The finest accuracy of a frequency that its single precision serves. */
#define CQ_FINEST_BY_RULE 1e-6

typedef struct cq_far_rule {
    void (*tune)(struct cq_far_rule *self, cq_frequency frequency);
    /* The part of a row or a column from `first` to `end`, which are multiples of the grain. */
    void (*line)(const struct cq_far_rule *self, int side, size_t place, size_t first, size_t end,
                 double *line);
    double wavenumber; /* the largest |s| / c, as it is tuned */
} cq_far_rule;

/* The relative noise in entries over such a distance, which is mostly that of their phases. */
static inline double cq_far_rule_noise(const cq_far_rule *rule, double distance) {
    return FLT_EPSILON / 2 * (4 + rule->wavenumber * distance);
}
