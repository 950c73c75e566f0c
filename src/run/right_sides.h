/* The right-hand sides of marching, a value for each step. */
#pragma once

#include "parallel/densities.h"

/* Collective. Gives this rank's share of the rows, as [own row][step], over the plan's window. */
cq_status cq_right_sides_in_time(const cq_densities *densities, double *values, cq_error *error);
