/* Chooses high-order panels: geometric layers towards an end that is singular enough to need them,
 * and on each panel the least degree that serves. Lists belong to the pool that is given. */
#pragma once

#include "hp/receivers.h"
#include "hp/sides.h"

typedef struct cq_refiner {
    const cq_problem *problem;
    cq_hp_sides sides;
    cq_hp_receivers receivers;
    double frequency;      /* a typical angular one */
    double tail_frequency; /* the highest that matters */
    double target;         /* of the whole search */
} cq_refiner;

/* Adds the sides and the receivers to one that has the rest. */
cq_status cq_refiner_complete(cq_pool *pool, cq_refiner *refiner, cq_error *error);

/* Panels that the model expects to err by about so much in all. */
cq_status cq_first_panels(cq_pool *pool, const cq_refiner *refiner, double wanted,
                          cq_graded_panels *panels, cq_error *error);

/* For a deck that gives the order and the panels: as many, unless the shapes need more. */
cq_status cq_counted_panels(cq_pool *pool, const cq_refiner *refiner, cq_graded_panels *panels,
                            cq_error *error);

/* Refines those that are most to blame, so that the error falls to this share of what it is. */
cq_status cq_refine_panels(cq_pool *pool, const cq_refiner *refiner, cq_graded_panels coarse,
                           const cq_panel_blame *blames, double share, cq_graded_panels *panels,
                           cq_error *error);
