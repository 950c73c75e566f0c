/* An operator's balanced matrix, compressed and shared among a group. Vectors are lines over the
 * places of its tree, and every member has them whole. All calls are collective. */
#pragma once

#include "linear/corrections.h"
#include "linear/hierarchical.h"

typedef struct cq_compressed_matrix {
    MPI_Comm group;
    cq_member member;
    cq_entries entries;
    cq_hierarchical *blocks;
    cq_corrections *corrections; /* null if the entries are exact */
    size_t sample_count;         /* of rows that have been checked */
} cq_compressed_matrix;

/* It must not move afterwards. */
cq_status cq_compressed_matrix_create(cq_pool *pool, MPI_Comm group, cq_operator *entries,
                                      cq_sweep sweep, cq_compressed_matrix *matrix,
                                      cq_error *error);

cq_status cq_compressed_matrix_assemble(cq_compressed_matrix *matrix, cq_frequency frequency,
                                        double accuracy, cq_error *error);

void cq_compressed_matrix_multiply(const cq_compressed_matrix *matrix, const double *vector,
                                   double *product);

/* The same, and the norm of what compression changes in the product, judged from some whole rows.
 */
cq_status cq_compressed_matrix_check(cq_compressed_matrix *matrix, const double *vector,
                                     double *product, double *change, cq_error *error);

/* Gives one member the entries between a cluster's own places, by rows. The others' array is
 * workspace. Padding has ones on the diagonal. */
void cq_compressed_matrix_diagonal(const cq_compressed_matrix *matrix, const cq_cluster *cluster,
                                   size_t owner, float _Complex *square);
