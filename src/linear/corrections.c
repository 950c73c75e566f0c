#include "linear/corrections.h"

#include "parallel/agree.h"

/* A term costs as much as one frequency's corrections, and is lost if the terms do not converge. */
enum { MOST_TERMS = 10, SOLVES_PER_TERM = 2 };

/* Of the largest |s|: nearer to the real axis, a frequency and its conjugate tell too much alike.
 */
#define LEAST_ORDINATE 0.1

/* For the sum of a row's errors. Single precision leaves a fifth of this. */
#define FINEST_FIT 2e-5

/* Newton's form. With w the product of (s - node)(s - conj node) over the earlier terms, this one
 * is w (a + b (s - Re node) / Im node). */
typedef struct term {
    cq_complex node;
    float _Complex *coefficients; /* a + i b */
} term;

struct cq_corrections {
    cq_pool *pool;
    cq_entries *entries;
    cq_near_pairs pairs;
    float _Complex *values;
    double unit; /* of s */
    bool converged;
    size_t term_count;
    term terms[MOST_TERMS];
};

cq_status cq_corrections_create(cq_pool *pool, cq_entries *entries, cq_near_pairs pairs,
                                cq_corrections **corrections, cq_error *error) {
    CQ_ALLOCATE(pool, *corrections, 1, error);
    **corrections = (cq_corrections){pool, entries, .pairs = pairs};
    CQ_ALLOCATE(pool, (*corrections)->values, pairs.count, error);
    return CQWAVE_OK;
}

static cq_complex weight_after(const cq_corrections *self, size_t term_count, cq_complex s) {
    cq_complex weight = 1;
    for (size_t t = 0; t < term_count; t++) {
        const cq_complex node = self->terms[t].node;
        weight *= (s - node) * (s - conj(node)) / (self->unit * self->unit);
    }
    return weight;
}

CQ_VECTORISED static void add_term(size_t count, const float *restrict coefficients,
                                   cq_complex of_a, cq_complex of_b, float *restrict values) {
    const float a[2] = {(float)creal(of_a), (float)cimag(of_a)};
    const float b[2] = {(float)creal(of_b), (float)cimag(of_b)};
    for (size_t i = 0; i < 2 * count; i += 2) {
        values[i] += a[0] * coefficients[i] + b[0] * coefficients[i + 1];
        values[i + 1] += a[1] * coefficients[i] + b[1] * coefficients[i + 1];
    }
}

static void interpolate(cq_corrections *self, cq_complex s) {
    memset(self->values, 0, self->pairs.count * sizeof *self->values);
    for (size_t t = self->term_count; t-- > 0;) {
        const cq_complex node = self->terms[t].node;
        const cq_complex weight = weight_after(self, t, s);
        add_term(self->pairs.count, (const float *)self->terms[t].coefficients, weight,
                 weight * (s - creal(node)) / cimag(node), (float *)self->values);
    }
}

static double allowed_at(cq_frequency frequency) {
    return fmax(frequency.accuracy, FINEST_FIT);
}

/* Where the terms so far may err most, for what is allowed there: a weighted Leja point. Its s is 0
 * if there is none. */
static cq_frequency next_node(const cq_corrections *self, const cq_plan *plan) {
    cq_frequency best = {0};
    double most = 0;
    for (size_t solve = 0; solve < plan->layout.solve_count; solve++) {
        const cq_frequency here = cq_plan_frequency(plan, solve);
        const double doubt = cabs(weight_after(self, self->term_count, here.s)) / allowed_at(here);
        if (fabs(cimag(here.s)) > LEAST_ORDINATE * self->unit && doubt > most) {
            best = here;
            most = doubt;
        }
    }
    return best;
}

/* `missed` gets the largest sum over a row of what the earlier terms miss at this frequency. */
static cq_status add_node(cq_corrections *self, cq_frequency frequency, double *missed,
                          cq_error *error) {
    const cq_near_pairs *pairs = &self->pairs;
    float _Complex *found;
    CQ_ALLOCATE(self->pool, found, pairs->count, error);
    cq_entries_tune(self->entries, frequency);
    CQ_TRY(cq_near_pairs_defects(pairs, self->entries, found, error));
    interpolate(self, frequency.s);
    const cq_complex scale = 1 / weight_after(self, self->term_count, frequency.s);
    *missed = 0;
    for (size_t row = 0; row < self->entries->tree.root->count; row++) {
        double sum = 0;
        for (size_t i = pairs->firsts[row]; i < pairs->firsts[row + 1]; i++) {
            const cq_complex rest = (cq_complex)found[i] - self->values[i];
            sum += sqrt(creal(rest) * creal(rest) + cimag(rest) * cimag(rest));
            found[i] = (float _Complex)(rest * scale);
        }
        *missed = fmax(*missed, sum);
    }
    self->terms[self->term_count++] = (term){frequency.s, found};
    return CQWAVE_OK;
}

cq_status cq_corrections_fit(cq_corrections *corrections, MPI_Comm group, cq_sweep sweep,
                             cq_error *error) {
    const size_t most = cq_min(MOST_TERMS, sweep.solve_count / SOLVES_PER_TERM);
    for (size_t solve = 0; solve < sweep.plan->layout.solve_count; solve++) {
        corrections->unit = fmax(corrections->unit, cabs(cq_plan_frequency(sweep.plan, solve).s));
    }
    bool converged = false;
    double whole = 0;
    while (!converged && most > 2 && corrections->term_count < most) {
        cq_frequency node = next_node(corrections, sweep.plan);
        MPI_Bcast(&node, sizeof node, MPI_BYTE, 0, group);
        if (node.s == 0) {
            break;
        }
        double missed;
        CQ_TRY_ALL(group, add_node(corrections, node, &missed, error), error);
        MPI_Allreduce(MPI_IN_PLACE, &missed, 1, MPI_DOUBLE, MPI_MAX, group);
        converged = missed <= allowed_at(node);
        whole = corrections->term_count == 1 ? missed : whole;
        if (corrections->term_count > 2 && missed > whole) {
            break; /* as at the poles of an impedance */
        }
    }
    corrections->converged = converged;
    return CQWAVE_OK;
}

cq_corrections_size cq_corrections_size_of(const cq_corrections *corrections) {
    const size_t each = sizeof(uint32_t) + (1 + corrections->term_count) * sizeof(float _Complex);
    return (cq_corrections_size){(double)(corrections->pairs.count * each), corrections->term_count,
                                 corrections->converged};
}

cq_status cq_corrections_tune(cq_corrections *corrections, cq_error *error) {
    if (!corrections->converged) {
        return cq_near_pairs_defects(&corrections->pairs, corrections->entries, corrections->values,
                                     error);
    }
    interpolate(corrections, corrections->entries->frequency.s);
    return CQWAVE_OK;
}

void cq_corrections_add_product(const cq_corrections *corrections, const double *vector,
                                double *sum) {
    const cq_near_pairs *pairs = &corrections->pairs;
    for (size_t row = 0; row < corrections->entries->tree.root->count; row++) {
        const cq_complex own = cq_line_get(vector, row);
        double total[2] = {0};
        for (size_t i = pairs->firsts[row]; i < pairs->firsts[row + 1]; i++) {
            const size_t column = pairs->columns[i];
            const size_t at = cq_line_index(column);
            const double re = crealf(corrections->values[i]);
            const double im = cimagf(corrections->values[i]);
            total[0] += re * vector[at] - im * vector[at + CQ_VECTOR_LANES];
            total[1] += re * vector[at + CQ_VECTOR_LANES] + im * vector[at];
            if (cq_is_mirrored(pairs, row, column)) {
                sum[at] += re * creal(own) - im * cimag(own);
                sum[at + CQ_VECTOR_LANES] += re * cimag(own) + im * creal(own);
            }
        }
        cq_line_set(sum, row, cq_line_get(sum, row) + cq_complex_of(total[0], total[1]));
    }
}

void cq_corrections_add_diagonal(const cq_corrections *corrections, const cq_cluster *cluster,
                                 float _Complex *square) {
    const cq_near_pairs *pairs = &corrections->pairs;
    for (size_t row = cluster->first; row < cluster->first + cluster->count; row++) {
        for (size_t i = pairs->firsts[row]; i < pairs->firsts[row + 1]; i++) {
            const size_t at[2] = {row - cluster->first, pairs->columns[i] - cluster->first};
            if (at[1] < cluster->count) {
                square[at[0] * cluster->count + at[1]] += corrections->values[i];
                if (cq_is_mirrored(pairs, row, pairs->columns[i])) {
                    square[at[1] * cluster->count + at[0]] += corrections->values[i];
                }
            }
        }
    }
}
