/* What a stretch of a side would err by as a panel of some degree, from its geometry alone.
 *
 * Galerkin's error at a receiver is the product of what the panel misses of the field, and of the
 * field of a source at that receiver. Trials give the size of the error, and the model only how it
 * falls.
 */
#pragma once

#include "hp/sides.h"

/* The nearest source and the nearest receiver; infinitely far if there is none. */
typedef struct cq_hearing {
    cq_complex points[2];
    double wavenumber;
} cq_hearing;

/* For a piece of the side, and data of this typical angular frequency. */
cq_hearing cq_hearing_of(const cq_problem *problem, const cq_hp_side *side, const cq_piece *piece,
                         cq_vec receiver, double typical_frequency);

typedef struct cq_error_model {
    double wave; /* a quarter of the radians along it */
    double point_radii[2];
    struct cq_end_model {
        const cq_side_end *end;
        bool touches;
        double radius;
        double shares[2]; /* how far the stretch reaches, over where each field is strongest */
    } ends[2];
} cq_error_model;

cq_error_model cq_error_model_of(const cq_hp_side *side, cq_graded_panel stretch,
                                 const cq_hearing *hearing);

/* `spared` has the bit 1 << end for each end whose singularity is left out, if it touches that. */
double cq_modelled_error(const cq_error_model *model, size_t degree, unsigned spared);
