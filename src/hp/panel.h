/* A high-order panel, and points as it sees them.
 *
 * Panels at a corner may be 1e-13 of the shape, so no distance is taken from rounded points.
 * Neighbours share their ends exactly, and all else is an offset from one of those.
 */
#pragma once

#include "geometry/curves/piece.h"
#include "hp/rules.h"

typedef struct cq_hp_panel {
    cq_piece piece;     /* its parameter is proportional to arc length */
    size_t shape_count; /* of the Legendre polynomials that its traces are made of */
    bool has_jump, has_flux;
    double most_radius; /* of an ellipse in which the piece is tame */
} cq_hp_panel;

/* The flux has this degree, and the jump one more. */
cq_hp_panel cq_hp_panel_of(const cq_piece *piece, size_t degree, bool has_jump, bool has_flux);

/* The point base + offset, without the rounding of that sum. */
typedef struct cq_spot {
    cq_complex base, offset;
} cq_spot;

cq_spot cq_spot_on(const cq_piece *piece, double t);

typedef struct cq_sight {
    cq_pole pole;     /* the spot, in the piece's parameter */
    cq_complex apart; /* the spot less its foot */
} cq_sight;

cq_sight cq_sight_of(const cq_piece *piece, cq_spot spot);

/* Kernel times shapes along the panel, at this wavenumber s / c. */
cq_integrand cq_integrand_on(const cq_hp_panel *panel, double digits, cq_complex wavenumber,
                             double power);

/* The distance at which the kernel has decayed to nothing. */
static inline double cq_decay_length(double digits, cq_complex wavenumber) {
    const double spare = 6; /* a short panel's diagonal is small too */
    return (digits + spare) / cq_greater(creal(wavenumber), DBL_MIN);
}

/* Panels and points that are well apart take a plain Gauss rule, by the class of their ellipse. */
enum { CQ_FAR_CLASSES = 12 };

/* From the sum of the distances from the panel's ends; CQ_FAR_CLASSES if that is too near. */
size_t cq_far_class(const cq_hp_panel *panel, double distances);

/* The nodes for each class; 0 where one rule cannot follow the wave, and for that last. */
typedef struct cq_far_orders {
    unsigned char of_class[CQ_FAR_CLASSES + 1];
} cq_far_orders;

cq_far_orders cq_far_orders_of(const cq_hp_panel *panel, double digits, cq_complex wavenumber);

/* A rule's nodes on a piece: their offsets from its start, and z' there, as [part][node]. */
typedef struct cq_gauss_nodes {
    _Alignas(64) double offsets[2][CQ_MOST_GAUSS], tangents[2][CQ_MOST_GAUSS];
} cq_gauss_nodes;

void cq_place_gauss_nodes(const cq_piece *piece, const cq_gauss_rule *rule, cq_gauss_nodes *nodes);

/* The angle from `way` round to `other`, anticlockwise if `sense` is 1, in (0, 2 pi]. */
static inline double cq_angle_round(cq_complex way, double sense, cq_complex other) {
    const double angle = sense * cq_plane_angle(way, other);
    return angle > 0 ? angle : angle + 2 * M_PI;
}
