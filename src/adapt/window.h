/* What the receivers and the method ask of the window of time. */
#pragma once

#include "problem/data.h"
#include "time/design.h"

/* The time up to which the data matter. A far field from too far off is bad input. */
cq_status cq_window_horizon(const cq_problem *problem, double *horizon, cq_error *error);

/* They do not depend on the sizes, so a deck that gives the chosen ones gets the same plan. */
cq_demands cq_window_demands(const cq_problem *problem, const cq_excitation *excitation);

/* By how much the level may be under that expected before the solves, where the echo alone sets it.
 */
double cq_quiet_share(const cq_problem *problem, const cq_excitation *excitation);
