/* The reference level, to which the tolerance and the warnings refer: the smaller of the incident
 * peak on the boundary and the largest field, incident or scattered, at the receivers. A driver
 * counts on the boundary with about the field that it makes there; alone, it sets no such bound. */
#pragma once

#include "problem/data.h"

/* `excitation` needs its profile. */
cq_status cq_find_levels(const cq_problem *problem, const cq_excitation *excitation,
                         cq_levels *levels, cq_error *error);

static inline double cq_reference_level(cq_levels levels, double at_receivers) {
    return levels.unbounded ? at_receivers : fmin(levels.on_wall, at_receivers);
}

/* The same, but never that of a wave's faint front. */
static inline double cq_judged_level(cq_levels levels, double at_receivers) {
    return fmax(cq_reference_level(levels, at_receivers), levels.faintest);
}

/* The incident wave tells nothing of a far field, or of the walls' source terms. */
static inline bool cq_is_heard_directly(cq_levels levels) {
    return levels.heard > levels.faintest;
}

/* The share of the echo's peak that an observer is sure to hear. A picture may be taken when a
 * pulse has passed. */
static inline double cq_share_heard(const cq_problem *problem, const cq_observers *observers,
                                    size_t observer) {
    const double in_picture = 0.01;
    const bool is_pixel = observer >= observers->probe_count && observer < observers->point_count;
    return is_pixel && !cq_is_driven(problem) ? in_picture : 1;
}

/* Where the incident wave tells nothing, the echo is taken to be as loud as on the wall. */
static inline double cq_level_before_solves(const cq_problem *problem,
                                            const cq_excitation *excitation) {
    const cq_levels known = excitation->levels;
    const cq_observers *observers = &excitation->observers;
    const double share = fmax(cq_share_heard(problem, observers, 0),
                              cq_share_heard(problem, observers, observers->count - 1));
    return cq_judged_level(known, cq_is_heard_directly(known) ? known.heard
                                                              : share * excitation->profile.peak);
}
