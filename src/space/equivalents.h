/* Equivalent sources: a few monopoles whose field stands for a given one at many targets.
 *
 * A cross approximation of the kernel between candidate sources and sampled targets picks as many
 * of each, and the monopoles interpolate the field at the picked targets. So the field itself is
 * needed only there. What the last few add to it shows the error, at any target. No MPI.
 */
#pragma once

#include "kernel/kernel.h"

enum { CQ_CANDIDATES = 256, CQ_MOST_EQUIVALENTS = 128 };

/* A point, or the direction and reach of a plane on which a far field is read. */
typedef struct cq_target {
    cq_vec at;
    double reach;
    size_t index; /* of its value */
} cq_target;

typedef struct cq_equivalents cq_equivalents;

/* Keeps the kernel, which must be tuned, and without shifts. `far` says that targets are planes. */
cq_status cq_equivalents_create(cq_pool *pool, cq_kernel *kernel, bool far,
                                cq_equivalents **equivalents, cq_error *error);

/* Forgets all picks. The candidates must fill the region of the field's own sources. */
void cq_equivalents_start(cq_equivalents *self, const cq_vec candidates[CQ_CANDIDATES],
                          size_t count, const cq_target *targets);

/* Picks more, until the candidates' fields are matched to `accuracy`. False if that takes more
 * than `most` in all. */
bool cq_equivalents_pick(cq_equivalents *self, double accuracy, size_t most);

/* Lists the picked targets at which the field is not yet known, and returns their number. */
size_t cq_equivalents_wanted(const cq_equivalents *self, cq_target *targets);

/* Takes the field at those. Returns the error that the last picks show, over the field's size. That
 * counts as `least_size` at least. */
double cq_equivalents_match(cq_equivalents *self, const cq_complex *field, double least_size);

/* Adds their field to the value of each target at which it seems right to `accuracy`. Moves the
 * other targets to the front, and returns their number. */
size_t cq_equivalents_add(cq_equivalents *self, double accuracy, size_t count, cq_target *targets,
                          cq_complex *values);
