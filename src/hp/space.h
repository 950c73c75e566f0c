/* The functions on high-order panels: those of the lowest order, and for each further degree m
 *
 *     a bubble of degree m + 1 for u, whose slope is P_m, wherever there are hats;
 *     the Legendre polynomial P_m for q, wherever there are constants.
 *
 * Each degree is nearly orthogonal in energy to the others, so the last ones tell the error.
 */
#pragma once

#include "bem/regions.h"
#include "hp/panel.h"
#include "hp/sides.h"

/* A function on one panel. Above degree 0, `traces` has its amplitudes on each face. */
typedef struct cq_hp_part {
    size_t function, degree;
    cq_function_part traces;
} cq_hp_part;

/* Functions are numbered as they first appear along the panels. */
typedef struct cq_hp_space {
    const cq_problem *problem;
    cq_hp_sides sides;
    cq_graded_panels graded;
    cq_functions lowest;
    cq_regions regions;
    cq_hp_panel **panels; /* by region: its own, and then their images */
    double offset;        /* their mean distance from the walls */
    const cq_gauss_rule *rules;
    double digits; /* of every integral, as in rules.h */

    size_t count;
    cq_function *functions;
    double *scales;      /* that give each unknown one an energy of about 1 */
    size_t *first_parts; /* of each panel, and one more */
    cq_hp_part *parts;
} cq_hp_space;
