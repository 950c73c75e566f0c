#include "linear/dense.h"

#include "linear/block_cyclic.h"
#include "linear/dense_cost.h"
#include "parallel/agree.h"

typedef struct dense_solver {
    cq_solver base;
    MPI_Comm group;
    cq_operator *entries;
    cq_system_shape shape;
    cq_matrix *matrix;
    cq_frequency frequency;
    bool factorised;
} dense_solver;

static cq_status create(cq_pool *pool, MPI_Comm group, cq_operator *matrix, cq_system_shape shape,
                        cq_sweep sweep, cq_solver **solver, cq_error *error) {
    (void)sweep;
    dense_solver *made = cq_pool_allocate(pool, 1, sizeof *made, error);
    CQ_TRY_ALL(group, made ? CQWAVE_OK : CQWAVE_FAILURE, error);
    *made = (dense_solver){.group = group, .entries = matrix, .shape = shape};
    *solver = &made->base;
    return cq_matrix_create(pool, group, shape, &made->matrix, error);
}

static cq_status assemble(dense_solver *self, bool regularised, cq_error *error) {
    const cq_block block = cq_matrix_begin(self->matrix, regularised);
    self->base.regularised = regularised;
    self->factorised = false;
    return cq_agree(self->group, self->entries->fill(self->entries, self->frequency, &block, error),
                    error);
}

static cq_status prepare(cq_solver *base, cq_frequency frequency, cq_error *error) {
    dense_solver *self = (dense_solver *)base;
    self->frequency = frequency;
    return assemble(self, false, error);
}

static cq_status factorise(dense_solver *self, size_t count, const cq_complex *right_sides,
                           cq_complex *solutions, cq_error *error) {
    self->factorised = cq_matrix_factorise(self->matrix, count, right_sides, solutions);
    if (!self->factorised && self->shape.least_squares) {
        CQ_TRY(assemble(self, true, error));
        self->factorised = cq_matrix_factorise(self->matrix, count, right_sides, solutions);
    }
    self->base.reciprocal_condition = cq_matrix_pivot_ratio(self->matrix);
    return self->factorised ? CQWAVE_OK
                            : CQ_FAILURE(error, "the system at s = %g%+gi has no finite solution",
                                         creal(self->frequency.s), cimag(self->frequency.s));
}

static cq_status solve(cq_solver *base, size_t count, const cq_complex *right_sides,
                       cq_complex *solutions, cq_error *error) {
    dense_solver *self = (dense_solver *)base;
    const size_t room = cq_matrix_room(self->shape);
    for (size_t first = 0; first < count; first += room) {
        const size_t batch = cq_min(room, count - first);
        const cq_complex *given = right_sides + first * self->shape.rows;
        cq_complex *found = solutions + first * self->shape.columns;
        if (self->factorised) {
            cq_matrix_solve(self->matrix, batch, given, found);
        } else {
            CQ_TRY(factorise(self, batch, given, found, error));
        }
    }
    return CQWAVE_OK;
}

const cq_solver_kind cq_dense_solver = {create, prepare, solve, cq_dense_cost, cq_dense_measure};
