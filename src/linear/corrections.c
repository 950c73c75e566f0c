#include "linear/corrections.h"

cq_status cq_corrections_create(cq_pool *pool, cq_entries *entries, cq_member member, double reach,
                                cq_corrections *corrections, cq_error *error) {
    *corrections = (cq_corrections){.entries = entries};
    CQ_TRY(cq_near_pairs_find(pool, entries, member, reach, &corrections->pairs, error));
    CQ_ALLOCATE(pool, corrections->values, corrections->pairs.count, error);
    return CQWAVE_OK;
}

cq_status cq_corrections_fit(cq_pool *pool, cq_corrections *corrections, MPI_Comm group,
                             cq_sweep sweep, cq_error *error) {
    return cq_defect_series_fit(pool, group, &corrections->pairs, corrections->entries, sweep,
                                corrections->values, &corrections->series, error);
}

double cq_corrections_bytes(const cq_corrections *corrections) {
    const size_t each =
        sizeof(uint32_t) + (1 + corrections->series.term_count) * sizeof(float _Complex);
    return (double)(corrections->pairs.count * each);
}

cq_status cq_corrections_tune(cq_corrections *corrections, cq_error *error) {
    if (!corrections->series.converged) {
        return cq_near_pairs_defects(&corrections->pairs, corrections->entries, corrections->values,
                                     error);
    }
    cq_defect_series_at(&corrections->series, corrections->entries->frequency.s,
                        corrections->values);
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
