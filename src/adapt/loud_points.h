/* The residual points whose misfit is examined in time, where the spectra of all would take too
 * much memory.
 *
 * The damping makes a spectrum's size a poor guide to the peak from place to place, but a good one
 * among neighbours. So each run of points gives two: its loudest, and the loudest as an evanescent
 * wave at the receivers.
 */
#pragma once

#include "methods/discretisation.h"

/* How many are examined: all of them, unless the run is compressed and large. */
size_t cq_examined_count(size_t residual_points, size_t solve_count, bool compressed);

/* Those of one run out of `run_count`. `squares` are the sums over the solves at all points. */
void cq_pick_loud_points(const cq_discretisation *discrete, const double *squares, size_t run,
                         size_t run_count, uint64_t picks[2]);
