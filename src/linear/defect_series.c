#include "linear/defect_series.h"

#include "parallel/agree.h"

/* A term costs as much as one frequency's defects, and is lost if the terms do not converge. */
enum { SOLVES_PER_TERM = 2, FEWEST_TERMS = 3 };

/* Of the largest |s|: nearer to the real axis, a frequency and its conjugate tell too much alike.
 */
#define LEAST_ORDINATE 0.02

/* For the sum of a row's errors. Single precision leaves a fifth of this. */
#define FINEST_IN_ROW 2e-5

/* On a smooth field the errors of all rows add up, as the far rule's do. They may come to what
 * those do: this over the reach to the power of the rule's order. Rounding leaves the second. */
#define MEAN_OF_RULE 4e-3
#define FINEST_IN_MEAN 2e-8

typedef struct fitting {
    cq_pool *pool;
    const cq_near_pairs *pairs;
    cq_entries *entries;
    const cq_plan *plan;
    cq_defect_series *series;
    float _Complex *values;
    double most_sensitivity;
} fitting;

/* Of the balanced matrix: the largest sum over a row, and the mean for a constant density. */
typedef struct misses {
    double in_row, in_mean;
} misses;

static cq_complex weight_after(const cq_defect_series *series, size_t term_count, cq_complex s) {
    cq_complex weight = 1;
    for (size_t t = 0; t < term_count; t++) {
        weight *= (s - series->nodes[t]) * (s - conj(series->nodes[t])) / pow(series->unit, 2);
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

void cq_defect_series_at(const cq_defect_series *series, cq_complex s, float _Complex *values) {
    memset(values, 0, series->pair_count * sizeof *values);
    for (size_t t = series->term_count; t-- > 0;) {
        const cq_complex node = series->nodes[t];
        const cq_complex weight = weight_after(series, t, s);
        add_term(series->pair_count, (const float *)series->coefficients[t], weight,
                 weight * (s - creal(node)) / cimag(node), (float *)values);
    }
}

static double sensitivity_at(const fitting *state, cq_frequency frequency) {
    const cq_operator *matrix = state->entries->matrix;
    return matrix->far_defect(matrix, frequency.s) / frequency.accuracy;
}

static misses allowed_at(const fitting *state, cq_frequency frequency) {
    const double least = MEAN_OF_RULE / pow(state->plan->layout.reach, CQ_RULE_ORDER);
    return (misses){fmax(frequency.accuracy, FINEST_IN_ROW), fmax(least, FINEST_IN_MEAN) *
                                                                 state->most_sensitivity /
                                                                 sensitivity_at(state, frequency)};
}

/* Where the terms so far may err most, for what is allowed there: a weighted Leja point. Its s is 0
 * if there is none. `last` tells which of the two errors is the larger. */
static cq_frequency next_node(const fitting *state, misses last) {
    const cq_defect_series *series = state->series;
    cq_frequency best = {0};
    double most = 0;
    for (size_t solve = 0; solve < state->plan->layout.solve_count; solve++) {
        const cq_frequency here = cq_plan_frequency(state->plan, solve);
        const misses allowed = allowed_at(state, here);
        const double doubt = cabs(weight_after(series, series->term_count, here.s)) *
                             fmax(last.in_row / allowed.in_row, last.in_mean / allowed.in_mean);
        if (fabs(cimag(here.s)) > LEAST_ORDINATE * series->unit && doubt > most) {
            best = here;
            most = doubt;
        }
    }
    return best;
}

/* Of one member's rows. The mean is a quotient, whose parts add up over the group. */
typedef struct tally {
    double in_row;
    cq_complex form, square;
} tally;

/* Turns the defects at a frequency into what the earlier terms miss of them, times `scale`. */
static tally subtract_series(const fitting *state, cq_complex scale, float _Complex *defects) {
    const cq_near_pairs *pairs = state->pairs;
    const double *balances = state->entries->matrix->balances;
    const size_t *items = state->entries->tree.items;
    tally found = {0};
    for (size_t row = 0; row < state->entries->tree.root->count; row++) {
        double sum = 0;
        for (size_t i = pairs->firsts[row]; i < pairs->firsts[row + 1]; i++) {
            const size_t column = pairs->columns[i];
            const cq_complex rest = (cq_complex)defects[i] - state->values[i];
            const double both = balances[items[row]] * balances[items[column]];
            sum += sqrt(creal(rest) * creal(rest) + cimag(rest) * cimag(rest));
            found.form += (cq_is_mirrored(pairs, row, column) ? 2 : 1) * both * rest;
            found.square += row == column ? both : 0;
            defects[i] = (float _Complex)(rest * scale);
        }
        found.in_row = fmax(found.in_row, sum);
    }
    return found;
}

static cq_status add_node(const fitting *state, cq_frequency frequency, tally *found,
                          cq_error *error) {
    cq_defect_series *series = state->series;
    float _Complex *defects;
    CQ_ALLOCATE(state->pool, defects, series->pair_count, error);
    cq_entries_tune(state->entries, frequency);
    CQ_TRY(cq_near_pairs_defects(state->pairs, state->entries, defects, error));
    cq_defect_series_at(series, frequency.s, state->values);
    *found =
        subtract_series(state, 1 / weight_after(series, series->term_count, frequency.s), defects);
    series->nodes[series->term_count] = frequency.s;
    series->coefficients[series->term_count++] = defects;
    return CQWAVE_OK;
}

static misses join(MPI_Comm group, tally found) {
    cq_complex sums[2] = {found.form, found.square};
    MPI_Allreduce(MPI_IN_PLACE, &found.in_row, 1, MPI_DOUBLE, MPI_MAX, group);
    MPI_Allreduce(MPI_IN_PLACE, sums, 4, MPI_DOUBLE, MPI_SUM, group);
    return (misses){found.in_row, cabs(sums[0]) / fmax(creal(sums[1]), DBL_MIN)};
}

cq_status cq_defect_series_fit(cq_pool *pool, MPI_Comm group, const cq_near_pairs *pairs,
                               cq_entries *entries, cq_sweep sweep, float _Complex *values,
                               cq_defect_series *series, cq_error *error) {
    const size_t most = cq_min(CQ_MOST_SERIES_TERMS, sweep.solve_count / SOLVES_PER_TERM);
    fitting state = {pool, pairs, entries, sweep.plan, .series = series, values};
    *series = (cq_defect_series){.pair_count = pairs->count};
    for (size_t solve = 0; solve < sweep.plan->layout.solve_count; solve++) {
        const cq_frequency here = cq_plan_frequency(sweep.plan, solve);
        series->unit = fmax(series->unit, cabs(here.s));
        state.most_sensitivity = fmax(state.most_sensitivity, sensitivity_at(&state, here));
    }
    misses last = {1, 1};
    const bool hopeful = most >= FEWEST_TERMS && !entries->matrix->has_poles;
    while (hopeful && !series->converged && series->term_count < most) {
        cq_frequency node = next_node(&state, last);
        MPI_Bcast(&node, sizeof node, MPI_BYTE, 0, group);
        if (node.s == 0) {
            break;
        }
        tally found;
        CQ_TRY_ALL(group, add_node(&state, node, &found, error), error);
        last = join(group, found);
        const misses allowed = allowed_at(&state, node);
        series->converged = last.in_row <= allowed.in_row && last.in_mean <= allowed.in_mean;
        MPI_Bcast(&series->converged, 1, MPI_C_BOOL, 0, group);
    }
    return CQWAVE_OK;
}
