/* Predicts a run's files and time from its counts and from rates. */
#pragma once

#include "adapt/rates.h"
#include "cqwave.h"

double cq_predict_result_bytes(const cq_workload *work, const cq_basis *basis, bool stores_density);
double cq_predict_checkpoint_bytes(const cq_workload *work, const cq_basis *basis);

/* What no count tells. */
typedef struct cq_overheads {
    double planning_seconds, result_bytes;
    int transform_ranks;
} cq_overheads;

/* Fills the seconds of each phase, and returns their sum. */
double cq_predict_seconds(const cq_workload *work, int group_count, const cq_rates *rates,
                          cq_overheads overheads, double seconds[CQWAVE_PHASE_COUNT]);
