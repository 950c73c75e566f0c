/* Chooses the window, the circle and the frequencies from the tolerance and the data. */
#ifndef CQ_TIME_DESIGN_H
#define CQ_TIME_DESIGN_H

#include "time/plan.h"
#include "time/profile.h"

/* Steps past the final time at which the result is read, as a far field does. */
typedef struct cq_overrun {
    size_t steps;
    bool required; /* otherwise they are given only if they cost nothing */
} cq_overrun;

cq_status cq_layout_design(cq_pool *pool, const cq_time_settings *settings, cq_overrun overrun,
                           const cq_survey *survey, const cq_profile *profile,
                           cq_density_layout *layout, cq_error *error);

/* The largest size over the survey of each solve's right-hand side. */
cq_status cq_plan_amplitudes(const cq_plan *plan, const cq_survey *survey, double *amplitudes,
                             cq_error *error);

/* How wrongly the plan gives back the data themselves: the effect of pruning and of rounding, and
 * for the spectral scheme, which relies on values between the steps, of aliasing. */
cq_status cq_plan_data_error(const cq_plan *plan, const cq_survey *survey, double *data_error,
                             cq_error *error);

#endif
