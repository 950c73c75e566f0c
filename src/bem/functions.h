/* The functions in which the total field u and its flux q = du/dn are expanded on the wet faces.
 * Each meets the condition of every wall that it lies on:
 *
 *     a hat for each wedge, for u, which on an impedance wall brings the flux s u / (Z c);
 *     a constant for each panel of a soft wall or a fluid body, for q.
 *
 * The walls' source terms are functions too, whose coefficients are prescribed.
 */
#pragma once

#include "bem/panel_form.h"
#include "problem/problem.h"

typedef struct cq_function {
    cq_vec anchor; /* a hat's vertex, or the centre of the first panel */
    bool prescribed;
    cq_site site; /* if so, its coefficient is this site's source term at the anchor */
} cq_function;

/* A function on one panel. A dry face has zeros. */
typedef struct cq_function_part {
    size_t function, panel;
    double values[2][3]; /* [face][corner] */
    double fluxes[2];    /* beside what an impedance brings */
} cq_function_part;

/* Functions are numbered as they first appear along the panels. */
typedef struct cq_functions {
    const cq_scene *scene;
    cq_panelling panelling;
    const cq_panel_form *forms;
    size_t count;
    cq_function *items;
    size_t *first_parts; /* of each panel, and one more */
    cq_function_part *parts;
    size_t *first_supports; /* of each function, and one more */
    size_t *supports;       /* the indices of its parts, in the order of their panels */
} cq_functions;

/* With `local`, which compression needs, no support reaches beyond the panels round a vertex. */
cq_status cq_functions_create(cq_pool *pool, const cq_problem *problem, cq_panelling panelling,
                              bool local, cq_functions *functions, cq_error *error);

static inline const cq_wall *cq_panel_wall(const cq_functions *functions, size_t panel) {
    return cq_wall_of(functions->panelling.panels[panel].site);
}

/* 1 if the face whose field is shown is the front, else -1: the wet one, or a screen's oriented. */
static inline double cq_facing(const cq_wall_panel *panel) {
    const bool screen = cq_is_wet(panel, CQ_FRONT) && cq_is_wet(panel, CQ_BACK);
    return (screen ? !panel->reversed : cq_is_wet(panel, CQ_FRONT)) ? 1 : -1;
}
