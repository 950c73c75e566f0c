/* The error estimate: a part for each cause, at the observer where their sum is largest.
 * docs/formulation.md derives it. */
#pragma once

#include "adapt/radiation.h"
#include "time/transform.h"

/* Peaks over time, in the field's units. Findings of several ranks are joined by taking the
 * largest of each member. */
typedef struct cq_findings {
    double misfit;     /* anywhere on the boundary */
    double evanescent; /* its part that reaches a receiver without radiating */
    double leaked;     /* the mean pressure that it lets into a room */
    double strength;   /* of cq_strength_of, over all solves */
    struct cq_observation {
        double field, radiated;
        double dispersion;
        double stages;   /* what Radau's other eigenvalues add */
        double odd_even; /* the field's oscillation from step to step */
        double ringing;  /* its rate of change, times how long it has outlasted the data */
        double noise;    /* what the solves' accuracies allow in such a field */
        double at_rest;  /* the field before any wave */
    } at[CQ_MOST_OBSERVERS];
} cq_findings;

/* Each adds to the findings. Spectra hold a value per solve; `inverse` is on the plan's coarse
 * grid. `spare` is room for one more. */
void cq_examine_misfit(const cq_discretisation *discrete, cq_inverse *inverse,
                       size_t residual_point, const cq_complex *misfit, cq_findings *found);
void cq_examine_field(const cq_discretisation *discrete, cq_inverse *inverse, size_t observer,
                      const cq_complex *field, cq_complex *spare, cq_findings *found);
void cq_examine_radiated(const cq_discretisation *discrete, cq_inverse *inverse, size_t observer,
                         const cq_complex *radiated, cq_complex *spare, cq_findings *found);

/* Finds what the plan makes of the data that the observers hear: `data_error` and `data_noise`. */
cq_status cq_find_data_errors(cq_discretisation *discrete, cq_error *error);

/* In the field's units. */
typedef struct cq_estimate {
    double space;      /* from the misfit, and from the rounding of strong sources */
    double dispersion; /* from the time scheme */
    double unresolved; /* from the data above the time grid's highest frequency */
    double transform;  /* from what else the window and the kept frequencies miss of them */
    double wrapped;    /* from the field of a period later */
    double early;      /* from data that are cut off at t = 0 */
    double rounding;
    double compression;   /* and iteration */
    double misfit, field; /* no parts of it: the peaks of these two */
} cq_estimate;

static inline double cq_estimate_total(cq_estimate estimate) {
    return estimate.space + estimate.dispersion + estimate.unresolved + estimate.transform +
           estimate.wrapped + estimate.early + estimate.rounding + estimate.compression;
}

cq_estimate cq_estimate_of(const cq_discretisation *discrete, const cq_findings *found);

/* The part that the plan decides, before any solve: the least that the estimate can come to. */
cq_estimate cq_estimate_in_time(const cq_discretisation *discrete);
