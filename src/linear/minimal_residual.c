#include "linear/minimal_residual.h"

#include <string.h>

enum { LANES = CQ_VECTOR_LANES };

/* A step that leaves more of the residual than this has nearly stagnated. */
#define STAGNATION 0.9

/* Of a product: less than this outside the others' span is rounding. */
#define DEPENDENT 1e-11

/* Of a line: if less is left, rounding may have spoilt its orthogonality (Daniel and others, 1976).
 */
#define CANCELLATION 0.7

cq_status cq_residual_create(cq_pool *pool, size_t length, size_t room, cq_minimal_residual *search,
                             cq_error *error) {
    *search = (cq_minimal_residual){length, .room = room};
    CQ_ALLOCATE(pool, search->directions, 2 * length * room, error);
    CQ_ALLOCATE(pool, search->images, 2 * length * room, error);
    CQ_ALLOCATE(pool, search->triangle, room * (room + 1) / 2, error);
    CQ_ALLOCATE(pool, search->shares, room, error);
    CQ_ALLOCATE(pool, search->spare, room, error);
    CQ_ALLOCATE(pool, search->residual, 2 * length, error);
    CQ_ALLOCATE(pool, search->conjugate, 2 * length, error);
    return CQWAVE_OK;
}

double cq_line_norm(size_t length, const double *line) {
    double squares[LANES] = {0};
    for (size_t i = 0; i < 2 * length; i += LANES) {
        for (size_t l = 0; l < LANES; l++) {
            squares[l] += line[i + l] * line[i + l];
        }
    }
    double sum = 0;
    for (size_t l = 0; l < LANES; l++) {
        sum += squares[l];
    }
    return sqrt(sum);
}

/* One pass. `parts` get minus the lines' parts. */
static double project_out(cq_lines basis, double *line, cq_complex *parts, double *conjugate) {
    for (size_t i = 0; i < 2 * basis.length; i++) {
        conjugate[i] = i / LANES % 2 ? -line[i] : line[i];
    }
    cq_lines_dot(basis, conjugate, parts);
    for (size_t k = 0; k < basis.count; k++) {
        parts[k] = -conj(parts[k]);
    }
    cq_lines_add(basis, parts, line);
    return cq_line_norm(basis.length, line);
}

double cq_orthogonalise(cq_lines basis, double *line, cq_complex *parts, cq_complex *spare,
                        double *conjugate) {
    double before = cq_line_norm(basis.length, line);
    memset(parts, 0, basis.count * sizeof *parts);
    for (int pass = 0;; pass++) {
        const double rest = project_out(basis, line, spare, conjugate);
        for (size_t k = 0; k < basis.count; k++) {
            parts[k] -= spare[k];
        }
        if (pass > 0 || rest > CANCELLATION * before) {
            return rest;
        }
        before = rest;
    }
}

void cq_residual_begin(cq_minimal_residual *search) {
    search->count = 0;
    search->norm = cq_line_norm(search->length, search->residual);
    search->last_norm = INFINITY;
}

static cq_complex *column_of(const cq_minimal_residual *search, size_t index) {
    return search->triangle + index * (index + 1) / 2;
}

void cq_residual_extend(cq_minimal_residual *search) {
    const size_t length = search->length;
    double *image = cq_residual_product(search);
    cq_complex *column = column_of(search, search->count);
    const double whole = cq_line_norm(length, image);
    const double rest = cq_orthogonalise((cq_lines){search->count, length, false, search->images},
                                         image, column, search->spare, search->conjugate);
    search->last_norm = INFINITY;
    if (rest > DEPENDENT * whole) {
        for (size_t i = 0; i < 2 * length; i++) {
            image[i] *= 1 / rest;
        }
        column[search->count] = rest;
        search->last_norm = search->norm;
        search->norm = project_out((cq_lines){1, length, false, image}, search->residual,
                                   search->spare, search->conjugate);
        search->shares[search->count++] = -search->spare[0];
    }
}

/* After a stagnant step the residual is nearly the last lead again, but the last image is new. */
void cq_residual_lead(const cq_minimal_residual *search, double *lead) {
    const bool stagnant = search->norm > STAGNATION * search->last_norm;
    const double *from =
        stagnant ? cq_residual_product(search) - 2 * search->length : search->residual;
    const double scale = stagnant ? 1 : 1 / search->norm;
    for (size_t i = 0; i < 2 * search->length; i++) {
        lead[i] = scale * from[i];
    }
}

void cq_residual_add_solution(const cq_minimal_residual *search, double *solution) {
    cq_complex *weights = search->spare;
    memcpy(weights, search->shares, search->count * sizeof *weights);
    for (size_t j = search->count; j-- > 0;) {
        const cq_complex *column = column_of(search, j);
        weights[j] /= creal(column[j]);
        for (size_t i = 0; i < j; i++) {
            weights[i] -= column[i] * weights[j];
        }
    }
    cq_lines_add((cq_lines){search->count, search->length, false, search->directions}, weights,
                 solution);
}
