#pragma once

#include "hp/space.h"

/* Keeps the problem and the list. One that does not fit the scene is bad input. */
cq_status cq_hp_space_create(cq_pool *pool, const cq_problem *problem, cq_graded_panels graded,
                             cq_kernel *kernel, const cq_hp_space **space, cq_error *error);
