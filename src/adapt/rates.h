/* What each part of a run costs on one core, timed on small pieces of the run itself. */
#pragma once

#include "adapt/resources.h"

/* In seconds. */
typedef struct cq_rates {
    cq_solver_measures solver;
    double misfit;            /* on the whole boundary, at one frequency */
    double receivers;         /* all of them and the observers, likewise */
    double row, residual_row; /* sampling and transforming the data of one */
    double signal;            /* inverting one, and sampling the incident wave beside it */
    double coarse_signal;     /* inverting one on the plan's coarse grid */
} cq_rates;

/* Takes a few seconds at most. */
cq_status cq_measure_rates(const cq_discretisation *discrete, const cq_workload *work,
                           cq_rates *rates, cq_error *error);
