/* Between the dense solver and the compressed one, where the deck names neither. Nothing is timed,
 * and the ranks count only through their memory. */
#pragma once

#include "adapt/resources.h"
#include "run/job.h"

/* The solver that a run and its trials take if memory allows; open if that is the faster one. The
 * run needs its plan. */
cq_status cq_prefer_solver(const cq_job *job, const cq_discretisation *run,
                           cq_solver_choice *preferred, cq_error *error);

/* Gives sizes their solver and the equation for it. Those from a search may ask for compression. */
cq_status cq_set_up_solver(cq_pool *pool, const cq_job *job, cq_solver_choice preferred,
                           cq_discretisation *discrete, cq_error *error);

/* Bad input if no solver can hold the least that the deck comes to. Not collective. */
cq_status cq_check_least_memory(const cq_job *job, const cq_problem *problem, cq_error *error);

/* Whether a compressed run's plan needs exact entries, and so turns out slower than a dense one.
 * Not collective. */
bool cq_regrets_compression(const cq_discretisation *run);
