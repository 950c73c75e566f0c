#include "linear/iteration.h"

#include "linear/minimal_residual.h"
#include "linear/preconditioner.h"
#include "parallel/agree.h"

/* Each earlier solution costs a step, and up to this many gain more than a step of GMRES does. */
enum { MOST_REMEMBERED = 8 };

/* The preconditioner's blocks at first. They cost about a solve's steps, and so are kept. */
enum { FIRST_BLOCK = 384, SOLVES_PER_FACTORISATION = 8 };

/* Directions between restarts. */
enum { LEAST_ROOM = 60, MOST_ROOM = 600 };

/* The blocks grow by this factor, and no further than a message of 32-bit length holds. */
enum { BLOCK_GROWTH = 4, LARGEST_BLOCK = 30000 };

/* A solve has stalled after as many steps as larger blocks would cost it, and at least the first.
 * Factorising blocks whose side is the second costs about one step. */
enum { LEAST_PATIENCE = 150, SIDE_PER_STEP = 400 };

/* With the largest blocks, it fails once a restart leaves this share of the residual. */
#define HOPELESS 0.7

struct cq_iteration {
    const cq_compressed_matrix *matrix;
    double spare_bytes;
    cq_minimal_residual search;
    cq_pool *factors; /* of the preconditioner, so that it can be replaced */
    cq_preconditioner *preconditioner;
    size_t block_side, age; /* in solves */
    double *remembered;     /* the newest first */
    size_t remembered_count, steps;
};

static double vector_bytes(size_t places) {
    return sizeof(cq_complex) * (double)places;
}

static cq_status create_here(cq_pool *pool, const cq_compressed_matrix *matrix, double spare_bytes,
                             cq_iteration **iteration, cq_error *error) {
    const size_t length = matrix->entries.tree.root->count;
    const double room =
        cq_clamp(spare_bytes / 2 / (2 * vector_bytes(length)), LEAST_ROOM, MOST_ROOM);
    cq_iteration *made;
    CQ_ALLOCATE(pool, made, 1, error);
    *made = (cq_iteration){matrix, spare_bytes, .block_side = FIRST_BLOCK};
    *iteration = made;
    CQ_ALLOCATE(pool, made->remembered, 2 * length * MOST_REMEMBERED, error);
    CQ_TRY(cq_pool_nest(pool, &made->factors, error));
    return cq_residual_create(pool, length, (size_t)room, &made->search, error);
}

cq_status cq_iteration_create(cq_pool *pool, const cq_compressed_matrix *matrix, double spare_bytes,
                              cq_iteration **iteration, cq_error *error) {
    MPI_Allreduce(MPI_IN_PLACE, &spare_bytes, 1, MPI_DOUBLE, MPI_MIN, matrix->group);
    return cq_agree(matrix->group, create_here(pool, matrix, spare_bytes, iteration, error), error);
}

static cq_status factorise(cq_iteration *self, cq_error *error) {
    cq_pool_release(self->factors);
    self->preconditioner = NULL;
    self->age = 0;
    return cq_preconditioner_create(self->factors, self->matrix, self->block_side,
                                    &self->preconditioner, error);
}

/* Members on unlike processors may round differently, so the first one's numbers decide. */
static void step(cq_iteration *self) {
    cq_minimal_residual *search = &self->search;
    cq_compressed_matrix_multiply(self->matrix, cq_residual_direction(search),
                                  cq_residual_product(search));
    cq_residual_extend(search);
    MPI_Bcast(&search->norm, 1, MPI_DOUBLE, 0, self->matrix->group);
    self->steps++;
}

/* Neighbouring solutions are nearly dependent, so each is taken apart from the newer ones. */
static void try_remembered(cq_iteration *self, double goal) {
    cq_minimal_residual *search = &self->search;
    const size_t length = search->length;
    cq_complex parts[MOST_REMEMBERED];
    for (size_t k = 0; k < self->remembered_count && search->norm > goal; k++) {
        double *direction = cq_residual_direction(search);
        memcpy(direction, self->remembered + 2 * length * k, 2 * length * sizeof *direction);
        const double rest =
            cq_orthogonalise((cq_lines){search->count, length, false, search->directions},
                             direction, parts, search->spare, search->conjugate);
        for (size_t i = 0; i < 2 * length; i++) {
            direction[i] *= 1 / fmax(rest, DBL_MIN);
        }
        step(self);
    }
    search->last_norm = INFINITY;
}

/* The side of the next larger blocks, or the present one if they would not fit. */
static size_t larger_side(const cq_iteration *self) {
    const size_t places = self->search.length;
    const size_t side = cq_min(cq_min(BLOCK_GROWTH * self->block_side, places), LARGEST_BLOCK);
    const double bytes = cq_preconditioner_bytes(places, side, self->matrix->member.count);
    return bytes <= self->spare_bytes / 2 ? cq_max(side, self->block_side) : self->block_side;
}

static size_t patience_of(const cq_iteration *self) {
    const size_t side = larger_side(self);
    const size_t cost = side * side / SIDE_PER_STEP / SIDE_PER_STEP;
    return side > self->block_side || self->age > 0 ? cq_max(cost, LEAST_PATIENCE) : SIZE_MAX;
}

/* Until the goal is met or the room is used up. */
static cq_status run_cycle(cq_iteration *self, size_t room, double goal, size_t *waited,
                           cq_error *error) {
    cq_minimal_residual *search = &self->search;
    for (size_t used = 0; used < room && search->norm > goal; used++) {
        const bool stalled = ++*waited > patience_of(self);
        if (stalled || !self->preconditioner || self->age >= SOLVES_PER_FACTORISATION) {
            self->block_side = stalled ? larger_side(self) : self->block_side;
            *waited = stalled ? 0 : *waited;
            CQ_TRY(factorise(self, error));
        }
        double *direction = cq_residual_direction(search);
        cq_residual_lead(search, direction);
        cq_preconditioner_apply(self->preconditioner, direction, direction);
        step(self);
    }
    return CQWAVE_OK;
}

cq_status cq_iterate(cq_iteration *iteration, const double *residual, double goal, double *solution,
                     cq_error *error) {
    cq_minimal_residual *search = &iteration->search;
    const size_t first_step = iteration->steps;
    size_t waited = 0;
    memcpy(search->residual, residual, 2 * search->length * sizeof *residual);
    for (;;) {
        cq_residual_begin(search);
        MPI_Bcast(&search->norm, 1, MPI_DOUBLE, 0, iteration->matrix->group);
        const double start = search->norm;
        const bool last_resort = patience_of(iteration) == SIZE_MAX;
        try_remembered(iteration, goal);
        CQ_TRY(run_cycle(iteration, search->room - MOST_REMEMBERED, goal, &waited, error));
        cq_residual_add_solution(search, solution);
        if (search->norm <= goal) {
            return CQWAVE_OK;
        }
        if (!isfinite(search->norm) || (last_resort && search->norm > HOPELESS * start)) {
            const cq_complex s = iteration->matrix->entries.frequency.s;
            return CQ_FAILURE(
                error,
                "at s = %g%+gi the iteration stalled after %zu steps, %.2g times above "
                "its goal; set space.solver = dense, or give each rank more memory",
                creal(s), cimag(s), iteration->steps - first_step, search->norm / goal);
        }
    }
}

void cq_iteration_remember(cq_iteration *iteration, const double *solution) {
    const size_t size = 2 * iteration->search.length;
    double *lines = iteration->remembered;
    iteration->remembered_count = cq_min(iteration->remembered_count + 1, MOST_REMEMBERED);
    memmove(lines + size, lines, (iteration->remembered_count - 1) * size * sizeof *lines);
    memcpy(lines, solution, size * sizeof *lines);
    iteration->age++;
}

double cq_iteration_bytes(size_t places, double steps, size_t members) {
    return vector_bytes(places) * (2 * steps + (double)MOST_REMEMBERED) +
           cq_preconditioner_bytes(places, FIRST_BLOCK, members);
}
