/* A quick quadrature for an operator's balanced entries, in single precision, at unshifted
 * frequencies. It is finite everywhere, but right only between unknowns whose centres are some
 * times the larger radius apart: the reach. Unknowns go by their places in a tree. No MPI. */
#pragma once

#include "kernel/frequency.h"
#include "lowrank/cross.h"

typedef struct cq_far_rule {
    void (*tune)(struct cq_far_rule *self, cq_frequency frequency);
    /* The part of a row or a column from `first` to `end`, which are multiples of the grain. */
    void (*line)(const struct cq_far_rule *self, int side, size_t place, size_t first, size_t end,
                 double *line);
    /* The reach beyond which it costs a solution no more than this relative error. */
    double (*reach)(const struct cq_far_rule *self, cq_complex s, double error);
} cq_far_rule;
