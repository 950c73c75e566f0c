/* Smooth runs of panels, which act from afar as a few point sources. They serve only without
 * shifts, since with them every panel has its own. */
#pragma once

#include "bem/2d/rules.h"
#include "kernel/kernel.h"

/* Interpolating at 2 n points is as accurate as Gauss's rule of order n. */
enum { CQ_CLUSTER_SOURCES = 16 };

typedef struct cq_panel_cluster {
    size_t first, count; /* its panels */
    size_t next;         /* the first cluster that is not within it */
    cq_piece curve;      /* on which each panel has its length's share of the parameter */
    double x[CQ_CLUSTER_SOURCES], y[CQ_CLUSTER_SOURCES]; /* the curve's Gauss points */
    double least_gap;                                    /* at the present frequency */
} cq_panel_cluster;

/* Clusters are halved again and again. Each is followed by those within it. */
typedef struct cq_clusters {
    const cq_rules *rules;
    size_t count;
    size_t usable; /* at the present frequency: all or none */
    cq_panel_cluster *list;
} cq_clusters;

/* Keeps the rules. */
cq_status cq_clusters_create(cq_pool *pool, const cq_rules *rules, size_t count,
                             const cq_piece *panels, cq_clusters *clusters, cq_error *error);

/* To the kernel's frequency. */
void cq_clusters_tune(cq_clusters *self, const cq_kernel *kernel);

/* The first cluster from `index` on that is far enough from the point; `usable` if there is none.
 */
size_t cq_clusters_next_far(const cq_clusters *self, size_t index, cq_vec point);

/* A source's strength is the integral of the density times its Lagrange polynomial. These come from
 * the integrals with Legendre's polynomials along the curve. */
void cq_clusters_strengths(const cq_clusters *self, const cq_complex *moments,
                           cq_complex *strengths);
