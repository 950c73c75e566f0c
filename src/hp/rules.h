/* Quadrature on [0, 1] for a polynomial times a kernel that is singular at some poles nearby.
 *
 * A Gauss rule of n nodes errs by about radius^(-2 n), where the radius is that of the Bernstein
 * ellipse through the nearest pole. Near a pole the interval is cut into geometric layers.
 */
#pragma once

#include "base/memory.h"
#include "geometry/curves/plane.h"
#include "problem/graded_panels.h"

/* The Legendre polynomials that a panel can have, in whole vectors. */
enum { CQ_MOST_SHAPES = (CQ_MOST_DEGREE + 2 + 7) / 8 * 8, CQ_MOST_GAUSS = 64 };

/* Of a layer's inner end over its outer one. */
#define CQ_LAYER_RATIO 0.2

typedef struct cq_gauss_rule {
    size_t count;
    double *nodes, *weights;
    double (*shapes)[CQ_MOST_SHAPES]; /* P_a(2 t - 1) at each node, times its weight */
} cq_gauss_rule;

/* Indexed by their counts, from 1 to CQ_MOST_GAUSS. */
cq_status cq_gauss_rules_create(cq_pool *pool, const cq_gauss_rule **rules, cq_error *error);

/* P_a(2 t - 1) for a < shape_count, as [a][node] with rows `stride` apart. */
void cq_legendre_rows(size_t shape_count, size_t count, const double *nodes, size_t stride,
                      double *rows);

typedef struct cq_integrand {
    double digits;      /* minus the logarithm of the accuracy */
    double degree;      /* of its polynomial factor */
    double phase;       /* |s| / c times the length */
    double most_radius; /* what a curved panel's own form allows */
    double power;       /* a layer of length l adds about l^power of the whole */
    double reach;       /* it has decayed this far from its one pole; 0 if it does not */
} cq_integrand;

/* From the sum of a point's distances from the ends, over the length. */
static inline double cq_ellipse_radius(double distances) {
    return distances + sqrt(cq_greater(distances * distances - 1, 0));
}

/* It may exceed CQ_MOST_GAUSS. */
size_t cq_gauss_order(cq_integrand integrand, double radius);

/* It lies at foot + offset. Nodes are offsets from a foot too, so that they keep their digits. */
typedef struct cq_pole {
    double foot;
    cq_complex offset;
} cq_pole;

static inline double cq_pole_radius(cq_pole pole) {
    return cq_ellipse_radius(cq_plane_norm(pole.foot + pole.offset) +
                             cq_plane_norm(pole.foot - 1 + pole.offset));
}

typedef struct cq_node_run {
    size_t pole, count;
    double offsets[CQ_MOST_GAUSS], weights[CQ_MOST_GAUSS];
} cq_node_run;

typedef void cq_node_visitor(void *context, const cq_node_run *run);

/* Hands over the nodes for one pole or more, a Gauss rule at a time. */
void cq_graded_rule(const cq_gauss_rule *rules, cq_integrand integrand, size_t pole_count,
                    const cq_pole *poles, cq_node_visitor *visit, void *context);
