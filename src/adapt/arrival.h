/* Whether the wave reaches the obstacles, and its echo a receiver, before the run ends. No echo is
 * earlier than the first sound at a point of the boundary, plus the straight way from there,
 * less what faster fluid bodies gain on it. */
#pragma once

#include "problem/data.h"

/* `excitation` needs its profile. */
cq_status cq_find_arrival(const cq_problem *problem, const cq_excitation *excitation,
                          cq_arrival *arrival, cq_error *error);

static inline bool cq_has_snapshots_alone(const cq_problem *problem) {
    return problem->snapshots.time_count > 0 &&
           problem->probe_count + problem->direction_count == 0;
}

/* When the receivers stop listening: the final time, unless there are snapshots alone. */
double cq_last_heard(const cq_problem *problem);
