/* The `cost` and `measure` of the dense solver. */
#pragma once

#include "linear/solver.h"

cq_solver_cost cq_dense_cost(cq_system_shape shape, int group_size,
                             const cq_solver_measures *measures);
cq_status cq_dense_measure(cq_operator *matrix, cq_system_shape shape, const cq_plan *plan,
                           cq_solver_measures *measures, cq_error *error);
