#ifndef CQ_BASE_GAUSS_H
#define CQ_BASE_GAUSS_H

#include <stddef.h>

/* The Gauss-Legendre rule on [0, 1], nodes ascending. */
void cq_gauss_legendre(size_t count, double *nodes, double *weights);

#endif
