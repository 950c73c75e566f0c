/* The error of a solution on high-order panels.
 *
 * Leaving a function j out changes the solution by about A^-1 e_j A_jj x_j, as long as it is nearly
 * orthogonal to the rest. The degrees that were left out do a share of what the last ones would. So
 * one more right-hand side gives the error everywhere, with its echoes and its corners. With g the
 * solution for sources at the receivers, a function's part in that is A_jj x_j g_j.
 */
#pragma once

#include "hp/close_nodes.h"
#include "hp/space.h"

typedef struct cq_defect {
    const cq_hp_space *space;
    size_t watched_count; /* the receivers that are nearest to some panel */
    size_t point_count;   /* with others, which stand for the rest */
    cq_vec *points;
    double *decays;       /* by panel: of its error, from one degree to the next */
    double top_frequency; /* a higher one passes some panel unseen */
    double end_error;     /* relative, from ramps for jumps of the data, and from rounded tips */
    cq_close_batch *batch;
} cq_defect;

/* A trial also serves the receivers of later evaluations, and trusts the decays less. */
cq_status cq_defect_create(cq_pool *pool, const cq_hp_space *space, double typical_frequency,
                           cq_space_sizes sizes, cq_defect *defect, cq_error *error);

void cq_defect_right_side(const cq_defect *defect, cq_complex s, const cq_complex *solution,
                          cq_complex *right_side);

/* That of sources at all the points. */
void cq_adjoint_right_side(const cq_defect *defect, cq_frequency frequency, cq_complex *right_side);

/* About the error of the field on the panel itself. */
cq_complex cq_defect_on_panel(const cq_defect *defect, size_t panel, const cq_complex *solution);

cq_panel_blame cq_blame_panel(const cq_defect *defect, size_t panel, cq_complex s,
                              const cq_complex *solution, const cq_complex *adjoint);
