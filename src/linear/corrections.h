/* The sparse matrix that makes a far rule's entries exact within its reach.
 *
 * Its entries are integrals over a few panels' width, and so vary slowly with s. For a sweep they
 * are found at a few of its frequencies, and then come from a polynomial in s. That has real
 * coefficients, so each of those frequencies counts twice and its error is causal. */
#pragma once

#include "linear/near_pairs.h"
#include "linear/solver.h"

typedef struct cq_corrections cq_corrections;

/* Keeps the entries, which have a rule, the pairs and `pool`. */
cq_status cq_corrections_create(cq_pool *pool, cq_entries *entries, cq_near_pairs pairs,
                                cq_corrections **corrections, cq_error *error);

/* Collective. Finds the polynomial, if few enough terms to pay make it converge. It leaves the
 * entries at some other frequency. */
cq_status cq_corrections_fit(cq_corrections *corrections, MPI_Comm group, cq_sweep sweep,
                             cq_error *error);

typedef struct cq_corrections_size {
    double bytes;
    size_t term_count;
    bool converged; /* otherwise each frequency costs as much as a term did */
} cq_corrections_size;

cq_corrections_size cq_corrections_size_of(const cq_corrections *corrections);

/* To the entries' frequency. */
cq_status cq_corrections_tune(cq_corrections *corrections, cq_error *error);

/* These two are as in hierarchical.h. */
void cq_corrections_add_product(const cq_corrections *corrections, const double *vector,
                                double *sum);

void cq_corrections_add_diagonal(const cq_corrections *corrections, const cq_cluster *cluster,
                                 float _Complex *square);
