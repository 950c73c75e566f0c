/* The sparse matrix that makes a far rule's entries exact within its reach. Its entries are
 * integrals over a few panels' width, and so vary slowly with s. A sweep therefore interpolates
 * them. */
#pragma once

#include "linear/defect_series.h"

typedef struct cq_corrections {
    cq_entries *entries;
    cq_near_pairs pairs;
    cq_defect_series series; /* unless it has converged, each frequency integrates them anew */
    float _Complex *values;
} cq_corrections;

/* One member's. Keeps the entries, which have a rule. */
cq_status cq_corrections_create(cq_pool *pool, cq_entries *entries, cq_member member, double reach,
                                cq_corrections *corrections, cq_error *error);

/* Collective. Finds the series, and leaves the entries at some frequency. */
cq_status cq_corrections_fit(cq_pool *pool, cq_corrections *corrections, MPI_Comm group,
                             cq_sweep sweep, cq_error *error);

double cq_corrections_bytes(const cq_corrections *corrections);

/* To the entries' frequency. */
cq_status cq_corrections_tune(cq_corrections *corrections, cq_error *error);

/* These two are as in hierarchical.h. */
void cq_corrections_add_product(const cq_corrections *corrections, const double *vector,
                                double *sum);

void cq_corrections_add_diagonal(const cq_corrections *corrections, const cq_cluster *cluster,
                                 float _Complex *square);
