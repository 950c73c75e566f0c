/* Where and how fast a caller's data vibrate. A piston says so itself; a callback must be asked. */
#pragma once

#include "problem/data.h"

/* Narrows each driver to the part that is loud before `horizon`, and lays the survey anew. */
cq_status cq_scout_own_data(cq_pool *pool, const cq_problem *problem, double horizon,
                            cq_excitation *excitation, cq_error *error);
