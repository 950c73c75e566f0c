#include "problem/nonnegative.h"

#include <string.h>

#include "base/numeric.h"

enum { MOST_STEPS = 100, MOST_PIVOTS = 200, PATIENCE = 3 };

#define SETTLED 1e-5 /* a step that gains less than this part of the cost is the last */
#define DAMPING_STEP 4

/* The least of x'Ax / 2 - b'x over x >= 0, for a positive definite A. */
typedef struct quadratic {
    size_t count;
    double *matrix, *right; /* A and b */
    bool *is_free;          /* the unknowns that are not held at 0; a guess is kept here */
    size_t *chosen;         /* work space, as are the next two */
    double *factor, *values;
} quadratic;

static double dot(size_t count, const double *a, const double *b) {
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += a[i] * b[i];
    }
    return sum;
}

/* By Cholesky's factors. */
static void solve_for_free(const quadratic *form, double *x) {
    const size_t n = form->count;
    size_t count = 0;
    for (size_t i = 0; i < n; i++) {
        x[i] = 0;
        form->chosen[count] = i;
        count += form->is_free[i];
    }
    for (size_t i = 0; i < count; i++) {
        double *row = form->factor + i * n;
        for (size_t j = 0; j <= i; j++) {
            const double *other = form->factor + j * n;
            const double rest =
                form->matrix[form->chosen[i] * n + form->chosen[j]] - dot(j, row, other);
            row[j] = j < i ? rest / other[j] : sqrt(rest);
        }
        form->values[i] = (form->right[form->chosen[i]] - dot(i, row, form->values)) / row[i];
    }
    for (size_t i = count; i-- > 0;) {
        const double *row = form->factor + i * n;
        x[form->chosen[i]] = form->values[i] / row[i];
        for (size_t j = 0; j < i; j++) {
            form->values[j] -= row[j] * x[form->chosen[i]];
        }
    }
}

/* Block principal pivoting: all unknowns on the wrong side change over at once, or just the last
 * one while that does not make them fewer. */
static void minimise(const quadratic *form, double *x) {
    const size_t n = form->count;
    size_t fewest = n + 1;
    for (int pivot = 0, failures = 0; pivot < MOST_PIVOTS && fewest > 0; pivot++) {
        solve_for_free(form, x);
        size_t wrong = 0;
        for (size_t i = 0; i < n; i++) {
            if (form->is_free[i] ? x[i] < 0 : dot(n, form->matrix + i * n, x) < form->right[i]) {
                form->chosen[wrong++] = i;
            }
        }
        failures = wrong < fewest ? 0 : failures + 1;
        fewest = cq_min(fewest, wrong);
        for (size_t i = failures > PATIENCE ? wrong - 1 : 0; i < wrong; i++) {
            form->is_free[form->chosen[i]] ^= true;
        }
    }
    for (size_t i = 0; i < n; i++) {
        x[i] = fmax(x[i], 0);
    }
}

typedef struct point {
    double *unknowns, *residuals, *derivatives;
    double cost;
} point;

static void visit(cq_misfit misfit, double ridge, point *at) {
    misfit.evaluate(misfit.context, at->unknowns, at->residuals, at->derivatives);
    at->cost = dot(misfit.row_count, at->residuals, at->residuals) +
               ridge * ridge * dot(misfit.unknown_count, at->unknowns, at->unknowns);
}

static void linearise(const point *at, size_t row_count, double ridge, double damping,
                      const quadratic *form) {
    const size_t n = form->count;
    memset(form->matrix, 0, n * n * sizeof *form->matrix);
    for (size_t i = 0; i < n; i++) {
        form->matrix[i * n + i] = ridge * ridge + damping;
        form->right[i] = damping * at->unknowns[i];
    }
    for (size_t k = 0; k < row_count; k++) {
        const double *row = at->derivatives + k * n;
        const double aim = dot(n, row, at->unknowns) - at->residuals[k];
        for (size_t i = 0; i < n; i++) {
            form->right[i] += row[i] * aim;
            for (size_t j = 0; j < n; j++) {
                form->matrix[i * n + j] += row[i] * row[j];
            }
        }
    }
}

static cq_status create_point(cq_pool *pool, cq_misfit misfit, point *made, cq_error *error) {
    CQ_ALLOCATE(pool, made->unknowns, misfit.unknown_count, error);
    CQ_ALLOCATE(pool, made->residuals, misfit.row_count, error);
    CQ_ALLOCATE(pool, made->derivatives, misfit.row_count * misfit.unknown_count, error);
    return CQWAVE_OK;
}

static cq_status create_quadratic(cq_pool *pool, size_t count, quadratic *made, cq_error *error) {
    made->count = count;
    CQ_ALLOCATE(pool, made->matrix, count * count, error);
    CQ_ALLOCATE(pool, made->right, count, error);
    CQ_ALLOCATE(pool, made->is_free, count, error);
    CQ_ALLOCATE(pool, made->chosen, count, error);
    CQ_ALLOCATE(pool, made->factor, count * count, error);
    CQ_ALLOCATE(pool, made->values, count, error);
    return CQWAVE_OK;
}

cq_status cq_fit_nonnegative(cq_misfit misfit, double ridge, double *unknowns, cq_error *error) {
    CQ_SCRATCH(scratch);
    point best;
    point next;
    quadratic form;
    CQ_TRY(create_point(&scratch, misfit, &best, error));
    CQ_TRY(create_point(&scratch, misfit, &next, error));
    CQ_TRY(create_quadratic(&scratch, misfit.unknown_count, &form, error));
    memcpy(best.unknowns, unknowns, misfit.unknown_count * sizeof *unknowns);
    visit(misfit, ridge, &best);
    double damping = 1;
    bool settled = false;
    for (int step = 0; step < MOST_STEPS && !settled; step++) {
        linearise(&best, misfit.row_count, ridge, damping, &form);
        minimise(&form, next.unknowns);
        visit(misfit, ridge, &next);
        settled = fabs(next.cost - best.cost) <= SETTLED * best.cost;
        if (next.cost < best.cost) {
            const point left = best;
            best = next;
            next = left;
            damping /= DAMPING_STEP;
        } else {
            damping *= DAMPING_STEP * DAMPING_STEP;
        }
    }
    memcpy(unknowns, best.unknowns, misfit.unknown_count * sizeof *unknowns);
    return CQWAVE_OK;
}
