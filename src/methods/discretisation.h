#pragma once

#include "methods/method.h"
#include "time/design.h"

/* A problem made discrete in time and space, for a run or for a trial of sizes. It is the same on
 * every rank, and does not change once made, unless a run has to give up its far rule. */
typedef struct cq_discretisation {
    const cq_problem *problem;
    const cq_excitation *excitation;
    double level; /* the reference level to expect */
    cq_demands demands;
    cq_plan plan;
    double data_error; /* what the plan makes of the data themselves; 0 in a trial */
    double data_noise; /* what compression would make of a field like them; likewise */
    double rule_error; /* relative, of its far rule; likewise */
    cq_size_choice choice;
    cq_kernel *kernel; /* the fluid's Green's function */
    const cq_equation *equation;
} cq_discretisation;

/* The last step in making one. */
cq_status cq_set_up_equation(cq_pool *pool, cq_discretisation *discrete, cq_error *error);

/* Lets the operator prepare for so many of the plan's solves. */
void cq_expect_solves(const cq_discretisation *discrete, size_t count);

/* A far field is timed from the origin, so part of the boundary is heard early. It is found on a
 * plane just beyond the boundary, a whole number of steps out, and then read that much later. */
cq_far_plane cq_far_plane_for(const cq_discretisation *discrete, cq_vec direction,
                              int64_t *advance);
