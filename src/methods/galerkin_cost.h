/* What Galerkin's solves cost for a scene's walls. Nothing is timed, so that every machine chooses
 * its sizes and its solver alike. */
#pragma once

#include "problem/problem.h"

typedef struct cq_galerkin_cost {
    double unknowns;     /* for each panel */
    double pair_seconds; /* for each pair of panels, the misfit included */
    double layers;       /* the work of compressing, over that for a soft wall */
    int dimension;
    cq_solver_choice solver; /* open for the faster one */
    bool has_poles;          /* some impedance depends on the frequency */
} cq_galerkin_cost;

/* The mean over the walls, by their lengths or areas. */
cq_galerkin_cost cq_galerkin_cost_of(const cq_scene *scene, cq_solver_choice solver);

double cq_galerkin_seconds(cq_galerkin_cost cost, double solves, double panels);

/* The most panels on which these solves fit the budget. */
double cq_galerkin_affordable(cq_galerkin_cost cost, double solves, double seconds);

/* As many, if they are compressed, as also keep the matrix under about 1 GB; 0 for a dense solver.
 */
double cq_galerkin_compressible(cq_galerkin_cost cost, double solves, double seconds);

/* Under this tolerance the iteration may stall on high-order panels, so they stay dense unasked. */
#define CQ_FINEST_COMPRESSED 1e-10

bool cq_galerkin_compression_pays(const cq_problem *problem, cq_space_sizes sizes, size_t solves,
                                  bool exact_entries);
