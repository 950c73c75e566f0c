/* What Galerkin's solves cost for a scene's walls. Nothing is timed, so that every machine chooses
 * its sizes alike. */
#pragma once

#include "problem/scene.h"

typedef struct cq_galerkin_cost {
    double unknowns;     /* for each panel */
    double pair_seconds; /* for each pair of panels, the misfit included */
} cq_galerkin_cost;

/* The mean over the walls, by their lengths or areas. */
cq_galerkin_cost cq_galerkin_cost_of(const cq_scene *scene);

double cq_galerkin_seconds(cq_galerkin_cost cost, double panels);

/* The most panels on which these solves fit the budget. */
double cq_galerkin_affordable(cq_galerkin_cost cost, double solves, double seconds);
