/* Lays the parts of an error estimate to what a user can change. */
#pragma once

#include "adapt/estimate.h"

typedef enum cq_cause {
    CQ_BY_TIME_GRID,
    CQ_BY_NOISE,
    CQ_BY_WINDOW,
    CQ_BY_EARLY_WAVE,
    CQ_BY_SCHEME,
    CQ_BY_MARCHING,
    CQ_BY_SIZES,
    CQ_BY_TOLERANCE,
    CQ_BY_ROUNDING,
    CQ_BY_COMPRESSION,
    CQ_CAUSE_COUNT
} cq_cause;

typedef struct cq_blame_sheet {
    double of[CQ_CAUSE_COUNT]; /* they add up to the estimate */
    cq_cause chief;
    bool grown; /* the field is far larger than the incident one */
    cq_diagnosis diagnosis;
} cq_blame_sheet;

cq_blame_sheet cq_find_causes(const cq_discretisation *discrete, cq_estimate estimate);
