/* How far the exact entries of a compressed matrix reach, and what the far rule costs beyond that.
 * One reach serves a whole run, so that the rule's error is causal and is not magnified. */
#pragma once

#include "methods/discretisation.h"

/* The mean of the operator's `far_defect` over the spectrum that the observers may hear. Needs
 * rank 0's survey. */
cq_status cq_mean_defect(const cq_discretisation *run, double *defect, cq_error *error);

/* For so large a relative error; 0 if the plan's solves need exact entries. */
double cq_reach_for(const cq_plan *plan, double defect, double allowed);

/* The relative error at the plan's reach. */
double cq_rule_error(const cq_plan *plan, double defect);
