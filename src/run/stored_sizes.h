/* Sizes are not in the fingerprint, so those of a stored run are compared apart. No MPI. */
#pragma once

#include "problem/problem.h"

/* Bad input if the deck names another solver than that of the stored run. */
cq_status cq_check_stored_solver(const cq_problem *problem, const char *path, cq_solver_choice used,
                                 cq_error *error);

/* Whether every size that a deck gives is the one that was used. */
bool cq_sizes_fit(cq_space_sizes asked, cq_space_sizes used);

/* Whether two runs used the same. */
bool cq_sizes_agree(cq_space_sizes first, cq_space_sizes second);
