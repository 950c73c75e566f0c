/* Fibonacci lattices on the unit sphere, of which an ellipsoid is the image. */
#pragma once

#include "base/numeric.h"

enum { CQ_LATTICE_BANDS = 512 };

/* An even lattice, or one that is graded for an ellipsoid. Confocal sources lie at a depth that
 * goes with the magnification J of areas, so points as far apart as that depth have the density
 * 1 / J on the sphere. They crowd at tips and rims. */
typedef struct cq_lattice {
    const cq_vec *axes;                  /* null if it is even */
    double shares[CQ_LATTICE_BANDS + 1]; /* of the points up to each polar angle */
} cq_lattice;

cq_lattice cq_lattice_graded(const cq_vec axes[3]);

/* Half a turn staggers the points: it takes them to midpoints between neighbours. */
cq_vec cq_lattice_point(const cq_lattice *lattice, size_t index, size_t count, bool staggered);

static inline cq_vec cq_sphere_point(double height, double angle) {
    const double radius = sqrt((1 - height) * (1 + height));
    return (cq_vec){radius * cos(angle), radius * sin(angle), height};
}
