/* What the midpoint rule costs a solution.
 *
 * Between hats it errs by the fourth power of size over distance. Beyond a reach R, a row's errors
 * add up to a defect of the order of R^-5. That matters where the true entries nearly cancel, as
 * the hypersingular ones do on a smooth field: to k h, and in an enclosed fluid to k^2 h V / A. */
#pragma once

#include "bem/regions.h"

typedef struct cq_midpoint_defect {
    double panel_size; /* h, typical of the panels with a jump; 0 without any */
    double slowness;   /* of the outer fluid */
    double diagonal;   /* of the scene */
    double inertia;    /* the least h V / (A c^2) of an enclosed fluid; infinite without one */
} cq_midpoint_defect;

cq_midpoint_defect cq_midpoint_defect_of(const cq_regions *regions);

/* The `far_defect` of space/operator.h. */
double cq_midpoint_defect_at(const cq_midpoint_defect *defect, cq_complex s);
