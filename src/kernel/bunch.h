/* A bunch of monopoles and dipoles, whose field at a distance is summed in single precision.
 * The wave from its centre is left to the caller, so no phase or decay in the sum is large. */
#pragma once

#include "base/numeric.h"

enum { CQ_BUNCH_SOURCES = 192 };

/* The finest accuracy that it serves. */
#define CQ_BUNCH_ACCURACY 1e-6

/* Of jump dG/dn_y - flux G. The strengths are real and imaginary. */
typedef struct cq_bunch_sources {
    double points[3][CQ_BUNCH_SOURCES], normals[3][CQ_BUNCH_SOURCES];
    double jumps[2][CQ_BUNCH_SOURCES], fluxes[2][CQ_BUNCH_SOURCES];
} cq_bunch_sources;

/* Its lengths are in radii from the centre, and its strengths in `scale`. */
typedef struct cq_bunch {
    _Alignas(64) float points[3][CQ_BUNCH_SOURCES], squares[CQ_BUNCH_SOURCES];
    float normals[3][CQ_BUNCH_SOURCES], levels[CQ_BUNCH_SOURCES];
    float jumps[2][CQ_BUNCH_SOURCES], fluxes[2][CQ_BUNCH_SOURCES];
    cq_vec center;
    double radius, scale;
    cq_complex wavenumber;
} cq_bunch;

/* Takes the first `count` sources, and pads the rest. False if they lie too many wavelengths apart
 * for the accuracy. */
bool cq_bunch_load(cq_bunch *bunch, size_t count, cq_bunch_sources *sources, cq_complex wavenumber,
                   double accuracy);

/* Whether its field can be had at this distance from the centre. */
bool cq_bunch_serves(const cq_bunch *bunch, double distance);

/* The field at a point in 3D, over the kernel from the centre to it. */
cq_complex cq_bunch_field(const cq_bunch *bunch, cq_vec point);

/* The far field, over that of a monopole at the centre. */
cq_complex cq_bunch_far_field(const cq_bunch *bunch, cq_vec direction);
