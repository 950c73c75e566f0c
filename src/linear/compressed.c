#include "linear/compressed.h"

#include "linear/compressed_cost.h"
#include "linear/iteration.h"
#include "linear/minimal_residual.h"
#include "parallel/agree.h"

/* A check that is missed by less than this factor passes, since it is only a sample. */
#define SAMPLING_SLACK 3.0

/* The same once nothing finer can be had, and for the rounding of a far rule's entries. The errors
 * of such solves still come to about the run's target. */
#define LAST_SLACK 10.0

/* The blocks' accuracy, with the rule and without, below which they would only follow rounding. */
#define FINEST_IN_SINGLE 5e-7
#define FINEST_IN_DOUBLE 1e-14

/* Of the solution's norm: what rounding leaves in a residual. */
#define ROUNDING 1e-13

/* An iteration's own residual drifts from the true one, so a greater gain takes two attempts. */
#define MOST_REDUCTION 1e-10

enum { MOST_ATTEMPTS = 6 };

typedef struct compressed_solver {
    cq_solver base;
    cq_compressed_matrix matrix;
    cq_iteration *iteration;
    bool tentative;
    cq_frequency frequency;
    double share, block_accuracy; /* of the frequency's accuracy; and what that came to */
    double *right_side, *solution, *residual;
} compressed_solver;

static size_t length_of(const compressed_solver *self) {
    return self->matrix.entries.tree.root->count;
}

static cq_status allocate_lines(cq_pool *pool, compressed_solver *self, cq_error *error) {
    CQ_ALLOCATE(pool, self->right_side, 2 * length_of(self), error);
    CQ_ALLOCATE(pool, self->solution, 2 * length_of(self), error);
    CQ_ALLOCATE(pool, self->residual, 2 * length_of(self), error);
    return CQWAVE_OK;
}

static cq_status create(cq_pool *pool, MPI_Comm group, cq_operator *matrix, cq_system_shape shape,
                        cq_sweep sweep, cq_solver **solver, cq_error *error) {
    (void)shape;
    compressed_solver *made = cq_pool_allocate(pool, 1, sizeof *made, error);
    CQ_TRY_ALL(group, made ? CQWAVE_OK : CQWAVE_FAILURE, error);
    made->base.reciprocal_condition = 1;
    made->share = CQ_BLOCK_SHARE;
    made->tentative = sweep.tentative;
    *solver = &made->base;
    CQ_TRY(cq_compressed_matrix_create(pool, group, matrix, sweep, &made->matrix, error));
    CQ_TRY_ALL(group, allocate_lines(pool, made, error), error);
    return cq_iteration_create(pool, &made->matrix, sweep.spare_bytes, &made->iteration, error);
}

static double finest_of(const compressed_solver *self) {
    return self->matrix.entries.rule ? FINEST_IN_SINGLE : FINEST_IN_DOUBLE;
}

static cq_status prepare(cq_solver *base, cq_frequency frequency, cq_error *error) {
    compressed_solver *self = (compressed_solver *)base;
    self->frequency = frequency;
    self->block_accuracy = fmax(self->share * frequency.accuracy, finest_of(self));
    return cq_compressed_matrix_assemble(&self->matrix, frequency, self->block_accuracy, error);
}

/* Norms, as the first member has them. */
typedef struct verdict {
    double residual, change, solution;
} verdict;

/* Leaves the true residual, and not the iteration's own. */
static cq_status judge(compressed_solver *self, verdict *found, cq_error *error) {
    const size_t length = length_of(self);
    CQ_TRY(cq_compressed_matrix_check(&self->matrix, self->solution, self->residual, &found->change,
                                      error));
    for (size_t i = 0; i < 2 * length; i++) {
        self->residual[i] = self->right_side[i] - self->residual[i];
    }
    found->residual = cq_line_norm(length, self->residual);
    found->solution = cq_line_norm(length, self->solution);
    MPI_Bcast(found, sizeof *found, MPI_BYTE, 0, self->matrix.group);
    return CQWAVE_OK;
}

/* Compresses again, so as to make `excess` times less of a change. Later frequencies keep to it. */
static cq_status tighten(compressed_solver *self, double excess, verdict *found, cq_error *error) {
    self->share = self->block_accuracy / self->frequency.accuracy / excess;
    CQ_TRY(prepare(&self->base, self->frequency, error));
    return judge(self, found, error);
}

/* No check sees the rounding of the rule and its corrections. It tells where the matrix nearly
 * cancels the solution, as in a thin pipe. */
static bool is_too_rough(const compressed_solver *self, verdict found, double allowed) {
    if (!self->matrix.entries.rule) {
        return !(found.change <= LAST_SLACK * allowed);
    }
    const double rounding = FLT_EPSILON / 2 * found.solution;
    return !self->tentative && !(fmax(rounding, found.change) <= LAST_SLACK * allowed);
}

/* For a right-hand side of unit norm. */
static cq_status solve_balanced(compressed_solver *self, cq_error *error) {
    const double accuracy = self->frequency.accuracy;
    verdict found = {.residual = 1};
    memcpy(self->residual, self->right_side, 2 * length_of(self) * sizeof *self->residual);
    for (int attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
        const double goal = fmax(CQ_GOAL_SHARE * accuracy, MOST_REDUCTION * found.residual);
        CQ_TRY(cq_iterate(self->iteration, self->residual, goal, self->solution, error));
        CQ_TRY(judge(self, &found, error));
        const double allowed = fmax(accuracy, ROUNDING * found.solution);
        const bool finest = self->block_accuracy <= finest_of(self);
        if (found.change > SAMPLING_SLACK * allowed && !finest) {
            CQ_TRY(tighten(self, 2 * found.change / allowed, &found, error));
        } else if (is_too_rough(self, found, allowed)) {
            self->base.outgrew_rule = self->matrix.entries.rule != NULL;
            break;
        } else if (found.residual <= 2 * allowed) {
            cq_iteration_remember(self->iteration, self->solution);
            return CQWAVE_OK;
        }
    }
    return CQ_FAILURE(error,
                      "at s = %g%+gi the compressed system is solved only to %.2g, where %.2g is "
                      "needed; set space.solver = dense, or a larger time.tolerance",
                      creal(self->frequency.s), cimag(self->frequency.s),
                      found.residual + found.change, accuracy);
}

static cq_status solve_one(compressed_solver *self, const cq_complex *right_side,
                           cq_complex *solution, cq_error *error) {
    const cq_entries *entries = &self->matrix.entries;
    const double *balances = entries->matrix->balances;
    const size_t length = length_of(self);
    double largest = 0;
    for (size_t i = 0; i < entries->matrix->row_count; i++) {
        const double size = cabs(right_side[i]) * balances[i];
        if (!isfinite(size)) {
            return CQ_FAILURE(error, "the system at s = %g%+gi has no finite solution",
                              creal(self->frequency.s), cimag(self->frequency.s));
        }
        largest = fmax(largest, size);
    }
    for (size_t place = 0; place < length; place++) {
        const size_t item = entries->tree.items[place];
        const bool empty = item == CQ_NO_ITEM || largest == 0;
        cq_line_set(self->right_side, place,
                    empty ? 0 : right_side[item] * balances[item] / largest);
    }
    const double norm = cq_line_norm(length, self->right_side);
    memset(self->solution, 0, 2 * length * sizeof *self->solution);
    if (largest > 0) {
        for (size_t i = 0; i < 2 * length; i++) {
            self->right_side[i] /= norm;
        }
        CQ_TRY(solve_balanced(self, error));
    }
    for (size_t place = 0; place < length; place++) {
        const size_t item = entries->tree.items[place];
        if (item != CQ_NO_ITEM) {
            solution[item] = cq_line_get(self->solution, place) * (norm / balances[item]) * largest;
        }
    }
    return CQWAVE_OK;
}

static cq_status solve(cq_solver *base, size_t count, const cq_complex *right_sides,
                       cq_complex *solutions, cq_error *error) {
    compressed_solver *self = (compressed_solver *)base;
    const size_t size = self->matrix.entries.matrix->row_count;
    for (size_t i = 0; i < count; i++) {
        CQ_TRY(solve_one(self, right_sides + i * size, solutions + i * size, error));
    }
    return CQWAVE_OK;
}

const cq_solver_kind cq_compressed_solver = {create, prepare, solve, cq_compressed_cost,
                                             cq_compressed_measure};
