/* The boundary data, g in (1.1) of the paper: minus the incident field, plus the walls' source
 * terms, which are the pistons' and the caller's own. */
#pragma once

#include "problem/observers.h"
#include "problem/trace_sums.h"
#include "time/profile.h"

/* How much of the wall's source term at a trace's point goes with that trace. */
typedef struct cq_drive {
    cq_site site;
    double weight;
} cq_drive;

/* Linear functionals of a field, each the sum of a run of `width` traces. */
typedef struct cq_functionals {
    size_t count, width;
    const cq_trace *traces;

    /* One a trace. Null is for soft walls without pistons, and weighs each as its value. */
    const cq_drive *drives;

    const cq_trace_sums *sums; /* if not null, these take the place of the runs */
} cq_functionals;

static inline size_t cq_trace_count(cq_functionals functionals) {
    return functionals.sums ? functionals.sums->trace_count : functionals.count * functionals.width;
}

/* Gives the time layer a row for each functional of the data. */
typedef struct cq_data_sampler {
    cq_sampler base;
    const cq_problem *problem;
    cq_functionals functionals;
} cq_data_sampler;

cq_data_sampler cq_data_sampler_of(const cq_problem *problem, cq_functionals functionals);

/* About `count` nodes, shared among the obstacles by their size, and a few more on each. Stored
 * results depend on where they are. */
cq_status cq_spread_nodes(cq_pool *pool, const cq_scene *scene, size_t *count,
                          cq_boundary_node **nodes, cq_error *error);

/* Drops those that lie in the ground, and returns how many are left. */
size_t cq_keep_wet_nodes(const cq_scene *scene, size_t count, cq_boundary_node *nodes);

/* The data in the field's units: at the point of each driver, and then at each node. */
cq_status cq_lay_rows(cq_pool *pool, const cq_scene *scene, cq_drivers drivers, size_t count,
                      const cq_boundary_node *nodes, cq_functionals *rows, cq_error *error);

/* Whether there is anything to hear in time; adapt/arrival.h finds out. */
typedef enum cq_silence {
    CQ_AUDIBLE,
    CQ_NO_DATA,   /* they are zero, though no wave is */
    CQ_LATE_WAVE, /* at the obstacles */
    CQ_LATE_ECHO, /* at the receivers */
    CQ_CLOSE_CALL /* it seems late, but by less than the survey can tell */
} cq_silence;

typedef struct cq_arrival {
    cq_silence silence;
    double wave, echo; /* when each grows loud, if either is late */
    double enough;     /* a time by which the body of the echo has come */
} cq_arrival;

/* Peaks of the incident field and the drivers' within the run; adapt/level.h finds them. */
typedef struct cq_levels {
    double on_wall;  /* the foot of each point source included */
    bool unbounded;  /* it is no measure: a source stands on the wall, or there are drivers alone */
    double heard;    /* at some of the receivers */
    double faintest; /* a run that ends in the front of its wave is judged against this */
    double slow_gain; /* by which slow source terms make more of a field than the survey shows */
} cq_levels;

/* The data as seen at points spread over the obstacles, whatever the discretisation. */
typedef struct cq_excitation {
    size_t node_count;
    const cq_boundary_node *nodes;
    cq_drivers drivers;
    cq_observers observers;
    cq_survey survey;
    cq_profile profile;
    cq_arrival arrival;
    cq_levels levels;
} cq_excitation;

/* Fills in the nodes, the drivers, the observers and the survey; the rest is costly. */
cq_status cq_excitation_survey(cq_pool *pool, const cq_problem *problem, cq_excitation *excitation,
                               cq_error *error);

/* Its last step, for drivers that have changed since. */
cq_status cq_lay_survey(cq_pool *pool, const cq_problem *problem, cq_excitation *excitation,
                        cq_error *error);
