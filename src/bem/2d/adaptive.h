/* Quadrature over panels that touch, lie close, or are many wavelengths long. It finds cells, each
 * with a product of rules that holds there, and leaves the sums over them to an integrand. */
#pragma once

#include "bem/2d/rules.h"
#include "kernel/kernel.h"

/* From (a, b) in the unit square to a pair of points. */
typedef enum cq_mapping {
    CQ_MAP_POINT,    /* x = first(a) */
    CQ_MAP_PRODUCT,  /* x = first(a), y = second(b) */
    CQ_MAP_TRIANGLE, /* x = first(a), y = second(a b): Duffy's map */
    CQ_MAP_DIAGONAL  /* x = first((1 - a) b), y a further on; it counts for its mirror image too */
} cq_mapping;

/* A part of a panel, in the panel's parameter. The width is negative if it runs backwards. */
typedef struct cq_stretch {
    double start, width;
} cq_stretch;

typedef struct cq_square {
    cq_mapping map;
    const cq_piece *first, *second;
    cq_complex apart; /* from the second's start, or the point, to the first's; 0 if they touch */
    cq_stretch spans[2]; /* what parts of their panels the two are */
    bool swapped;        /* the first is part of the second panel */
    double share;        /* the product of the spans' widths */
} cq_square;

/* A rectangle in a square. Its arrays are for a and b, and a's weights hold the map's Jacobian. */
typedef struct cq_cell2d {
    const cq_square *square;
    int orders[2];
    double nodes[2][CQ_MOST_ORDER];
    cq_complex weights[2][CQ_MOST_ORDER];
    bool is_filon[2]; /* otherwise the weights are real */
    double area;      /* a factor of all the weights */
    /* Nodes nearer than this weigh next to nothing, and would cost the kernel's table intervals. */
    double least_distance;
} cq_cell2d;

/* With b running fastest; none is under the least. */
void cq_cell2d_distances(const cq_cell2d *cell, double *distances);

typedef struct cq_integrand2d cq_integrand2d;

/* The first member of a sum over cells, of the kernel at one shift. */
struct cq_integrand2d {
    void (*add)(cq_integrand2d *self, const cq_cell2d *cell);
    cq_kernel *kernel;
    double shift;
    const cq_rules *rules;
    int least_order;      /* for the panels' own bends */
    bool origin_is_first; /* for `add`: the panel from which the other is seen is the first */
};

/* Over the parameters of both panels, which may be the same one. */
void cq_integrate_pair(cq_integrand2d *integrand, const cq_piece *first, const cq_piece *second);

/* Over that of one panel, from a point that may lie on it. */
void cq_integrate_panel(cq_integrand2d *integrand, const cq_piece *panel, cq_complex point);
