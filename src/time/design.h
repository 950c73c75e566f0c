/* Chooses the window, the circle and the frequencies from the tolerance and the data. The rule
 * (6.6) of the paper errs by lambda^L, and undoing its damping magnifies step n by lambda^-n. */
#pragma once

#include "time/plan.h"
#include "time/profile.h"

/* A response that magnifies data at s by 1 + strength / |s^2 + leak s + stiffness + load(s)|, where
 * load(s) is `load_scale` times what the function gives, if there is one. */
typedef struct cq_resonance {
    double strength, leak, stiffness, load_scale;
    cq_complex (*load)(const void *context, cq_complex s);
    const void *context;
} cq_resonance;

static inline double cq_resonance_gain(cq_resonance resonance, cq_complex s) {
    const cq_complex load =
        resonance.load ? resonance.load_scale * resonance.load(resonance.context, s) : 0;
    return 1 + resonance.strength / cabs(s * (s + resonance.leak) + resonance.stiffness + load);
}

/* What the rest of the run means for the window. */
typedef struct cq_demands {
    size_t overrun;        /* steps past the final time at which a far field is read */
    bool overrun_required; /* otherwise they are given only if they cost nothing */
    double acausal_error;  /* what the solves add that is not causal, and so gets magnified */
    size_t heard_overrun;  /* the part of the overrun in which some receiver is read */
    double spare_digits;   /* by which the data's errors must stay under the tolerance */
    cq_resonance room;     /* its mean pressure */
} cq_demands;

cq_status cq_layout_design(cq_pool *pool, const cq_time_settings *settings, cq_demands demands,
                           const cq_survey *survey, const cq_profile *profile,
                           cq_density_layout *layout, cq_error *error);

/* By how much the field may have outgrown the data when it wraps round. */
double cq_wrap_growth(const cq_time_settings *settings, cq_resonance room,
                      const cq_profile *profile);

/* The largest size over the survey of each solve's right-hand side. */
cq_status cq_plan_amplitudes(const cq_plan *plan, const cq_survey *survey, double *amplitudes,
                             cq_error *error);

/* How wrongly the plan gives back the data themselves: the effect of pruning and of rounding, and
 * for the spectral scheme, which relies on values between the steps, of aliasing. The last
 * `travel_time` of the data reaches no receiver, and does not count. */
cq_status cq_plan_data_error(const cq_plan *plan, cq_demands demands, const cq_survey *survey,
                             double travel_time, double *data_error, cq_error *error);
