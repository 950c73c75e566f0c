/* The `cost` and `measure` of the compressed solver. */
#pragma once

#include "linear/solver.h"

/* Of a frequency's accuracy: what the blocks are first compressed to, and the iteration's goal.
 * What an iteration leaves is smooth, and radiates five times as much as the blocks' errors. */
#define CQ_BLOCK_SHARE 0.5
#define CQ_GOAL_SHARE 0.2

cq_solver_cost cq_compressed_cost(cq_system_shape shape, int group_size,
                                  const cq_solver_measures *measures);

/* It does the work of one member of a large group. The steps of the iteration are a model. */
cq_status cq_compressed_measure(cq_operator *matrix, cq_system_shape shape, const cq_plan *plan,
                                cq_solver_measures *measures, cq_error *error);
