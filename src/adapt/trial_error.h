/* Tells how well some sizes would do, from solves with them at a trial's frequencies. */
#pragma once

#include "adapt/trial.h"

/* Relative to the data. Those of several solves are joined by taking the largest of each. */
typedef struct cq_trial_findings {
    double error, field;
    double heard;    /* of that field, for sure */
    double strength; /* of cq_strength_of, as if over all the solves that this one stands for */
} cq_trial_findings;

/* Adds one solve: its density, its misfits, what they radiate, and its field at the observers. */
void cq_examine_trial(const cq_discretisation *trial, const cq_trial_weights *weights, size_t solve,
                      const cq_complex *density, const cq_complex *misfits,
                      const cq_complex *radiated, const cq_complex *fields,
                      cq_trial_findings *found);

/* The reference level and the error that a run would have. */
double cq_trial_level(const cq_discretisation *trial, cq_trial_findings found);
double cq_trial_error(const cq_discretisation *trial, cq_trial_findings found);

/* Raises each high-order panel's blame to what it has in this solve. */
void cq_blame_panels(const cq_discretisation *trial, const cq_trial_weights *weights, size_t solve,
                     const cq_complex *density, cq_panel_blame *blames);
