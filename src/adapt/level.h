/* The reference level, to which the tolerance and the warnings refer: the smaller of the incident
 * peak on the boundary and the largest field, incident or scattered, at the receivers. */
#pragma once

#include "problem/data.h"

/* `excitation` needs its profile. */
cq_status cq_find_levels(const cq_problem *problem, const cq_excitation *excitation,
                         cq_levels *levels, cq_error *error);

static inline double cq_reference_level(cq_levels levels, double at_receivers) {
    return levels.unbounded && isfinite(at_receivers) ? at_receivers
                                                      : fmin(levels.on_wall, at_receivers);
}

/* The same, but never that of a wave's faint front. */
static inline double cq_judged_level(cq_levels levels, double at_receivers) {
    return fmax(cq_reference_level(levels, at_receivers), levels.faintest);
}

/* The incident wave tells nothing of a far field, or of a caller's own data. */
static inline bool cq_is_heard_directly(cq_levels levels) {
    return levels.heard > levels.faintest;
}

/* Where it tells nothing, the echo is taken to be as loud. */
static inline double cq_level_before_solves(const cq_excitation *excitation) {
    const cq_levels known = excitation->levels;
    return cq_judged_level(known,
                           cq_is_heard_directly(known) ? known.heard : excitation->profile.peak);
}
