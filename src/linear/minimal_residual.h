/* The x that minimises |b - A x| over directions that are given one by one, with their products.
 *
 * With each direction from `cq_residual_lead` and a preconditioner, this is GMRES in the form of
 * Jiranek and Rozloznik (2010). But any direction will do, such as an earlier solution. Vectors are
 * lines. No MPI. */
#pragma once

#include "base/memory.h"
#include "lowrank/lines.h"

typedef struct cq_minimal_residual {
    size_t length, count, room;
    double *directions, *images; /* the images are orthonormal */
    cq_complex *triangle;        /* each product in terms of the images, by columns */
    cq_complex *shares, *spare;  /* of b in each image */
    double *residual, *conjugate;
    double norm, last_norm;
} cq_minimal_residual;

cq_status cq_residual_create(cq_pool *pool, size_t length, size_t room, cq_minimal_residual *search,
                             cq_error *error);

/* Forgets all directions. The caller has written b to `residual`. */
void cq_residual_begin(cq_minimal_residual *search);

/* Where the caller writes the next direction, and its product. */
static inline double *cq_residual_direction(const cq_minimal_residual *search) {
    return search->directions + 2 * search->count * search->length;
}

static inline double *cq_residual_product(const cq_minimal_residual *search) {
    return search->images + 2 * search->count * search->length;
}

/* Takes them in, unless the product lies in the span of the others. */
void cq_residual_extend(cq_minimal_residual *search);

/* Writes the unit vector that the next direction should be mapped to, as nearly as may be. */
void cq_residual_lead(const cq_minimal_residual *search, double *lead);

void cq_residual_add_solution(const cq_minimal_residual *search, double *solution);

double cq_line_norm(size_t length, const double *line);

/* Takes orthonormal lines' parts out of another, and gives them. `conjugate` is room for a line and
 * `spare` for as many parts. Returns the norm of the rest. */
double cq_orthogonalise(cq_lines basis, double *line, cq_complex *parts, cq_complex *spare,
                        double *conjugate);
