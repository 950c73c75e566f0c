/* The seam between solvers and the flow: A X = B for an operator A, shared by a group of ranks.
 *
 * Creating, preparing, solving and releasing the pool are collective over the group, with one
 * status for all. A rank that holds no entry still takes part.
 */
#pragma once

#include <mpi.h>

#include "base/memory.h"
#include "space/operator.h"
#include "time/plan.h"

typedef struct cq_system_shape {
    size_t rows, columns;
    size_t right_sides; /* that usually come together; any number may */
    bool least_squares; /* otherwise the matrix is square and well conditioned */
    double echoes;      /* that the damping lets a wave make in a room; 0 outside */
} cq_system_shape;

/* What a solver is about to be asked. */
typedef struct cq_sweep {
    const cq_plan *plan; /* whose frequencies they are */
    size_t solve_count;  /* of one group, with those done before a resume */
    double spare_bytes;  /* that a rank may take beyond its forecast, if a solve is hard */
    bool tentative;      /* a trial of sizes, whose errors nothing magnifies */
} cq_sweep;

/* In seconds. */
typedef struct cq_solver_times {
    double assembly, solve;     /* at one frequency */
    double setup;               /* what the first costs beyond that */
    double early, early_solves; /* and what each of the first so many does */
} cq_solver_times;

/* Of the whole matrix, on one core. */
typedef struct cq_solver_measures {
    cq_solver_times times;
    double bytes; /* where they do not follow from its shape */
} cq_solver_measures;

/* For the rank of a group that has most to do. */
typedef struct cq_solver_cost {
    double matrix_bytes;   /* held while the solver lives */
    double lasting_bytes;  /* held by its libraries afterwards too */
    double cached_entries; /* for which the operator fills its caches */
    cq_solver_times times;
    const char *limit; /* what forbids this group whatever the memory, and the remedy; or null */
} cq_solver_cost;

/* The first member of each solver. It describes the last solve. */
typedef struct cq_solver {
    bool regularised;            /* the plain solution was useless, and a bounded one was given */
    double reciprocal_condition; /* a rough upper bound; 0 for a singular matrix */
    bool outgrew_rule;           /* it failed, but would not with a plan that has no far rule */
} cq_solver;

typedef struct cq_solver_kind {
    cq_status (*create)(cq_pool *pool, MPI_Comm group, cq_operator *matrix, cq_system_shape shape,
                        cq_sweep sweep, cq_solver **solver, cq_error *error);

    /* Takes from the operator what it needs at this frequency. */
    cq_status (*prepare)(cq_solver *solver, cq_frequency frequency, cq_error *error);

    /* Any number of times after that. All ranks pass whole right-hand sides, one after another,
     * and get whole solutions. A system without a useful solution is a failure. */
    cq_status (*solve)(cq_solver *solver, size_t count, const cq_complex *right_sides,
                       cq_complex *solutions, cq_error *error);

    /* Not collective. From the measures or, with null, from typical ones. */
    cq_solver_cost (*cost)(cq_system_shape shape, int group_size, const cq_solver_measures *alone);

    /* Not collective. Takes a few seconds, or a small part of a solve. */
    cq_status (*measure)(cq_operator *matrix, cq_system_shape shape, const cq_plan *plan,
                         cq_solver_measures *alone, cq_error *error);
} cq_solver_kind;
