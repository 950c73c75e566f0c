/* A hierarchical matrix and an iteration, for square operators that offer compression. Each
 * solution is checked: its residual, and what compression changes in it, meet the frequency's
 * accuracy. */
#pragma once

#include "linear/solver.h"

extern const cq_solver_kind cq_compressed_solver;
