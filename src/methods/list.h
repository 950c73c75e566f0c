#pragma once

#include "methods/method.h"

typedef enum cq_method_index { CQ_MFS, CQ_GALERKIN, CQ_METHOD_COUNT } cq_method_index;
extern const cq_method *const cq_methods[CQ_METHOD_COUNT];

/* The one that a deck which names none starts with. */
cq_method_index cq_default_method(const cq_problem *problem);

/* Whether that is MFS, and nothing in such a deck keeps it from yielding to Galerkin's method. In
 * 3D it has no rival on the shapes that it takes. */
bool cq_default_may_yield(const cq_problem *problem);

/* The one that chose these sizes. */
static inline cq_method_index cq_method_of(cq_space_sizes chosen) {
    return chosen.sources > 0 ? CQ_MFS : CQ_GALERKIN;
}
