#include "linear/compressed_matrix.h"

#include "base/blas.h"
#include "parallel/agree.h"

/* For a check: by the rule, and by exact entries, which cost more. */
enum { RULE_SAMPLES = 48, EXACT_SAMPLES = 16 };

static cq_status create_here(cq_pool *pool, cq_operator *entries, const cq_plan *plan,
                             cq_compressed_matrix *self, cq_error *error) {
    cq_block_partition partition;
    CQ_TRY(cq_entries_create(pool, entries, plan->layout.reach > 0, &self->entries, error));
    CQ_TRY(cq_block_partition_create(pool, &self->entries, self->member, &partition, error));
    return cq_hierarchical_create(pool, &self->entries, partition, &self->blocks, error);
}

static cq_status create_corrections(cq_pool *pool, double reach, cq_compressed_matrix *self,
                                    cq_error *error) {
    CQ_ALLOCATE(pool, self->corrections, 1, error);
    return cq_corrections_create(pool, &self->entries, self->member, reach, self->corrections,
                                 error);
}

cq_status cq_compressed_matrix_create(cq_pool *pool, MPI_Comm group, cq_operator *entries,
                                      cq_sweep sweep, cq_compressed_matrix *matrix,
                                      cq_error *error) {
    int rank;
    int ranks;
    MPI_Comm_rank(group, &rank);
    MPI_Comm_size(group, &ranks);
    *matrix = (cq_compressed_matrix){group, .member = {(size_t)rank, (size_t)ranks, 1}};
    CQ_TRY_ALL(group, create_here(pool, entries, sweep.plan, matrix, error), error);
    if (!matrix->entries.rule) {
        return CQWAVE_OK;
    }
    CQ_TRY_ALL(group, create_corrections(pool, sweep.plan->layout.reach, matrix, error), error);
    return cq_corrections_fit(pool, matrix->corrections, group, sweep, error);
}

cq_status cq_compressed_matrix_assemble(cq_compressed_matrix *matrix, cq_frequency frequency,
                                        double accuracy, cq_error *error) {
    cq_entries_tune(&matrix->entries, frequency);
    CQ_TRY_ALL(matrix->group,
               matrix->corrections ? cq_corrections_tune(matrix->corrections, error) : CQWAVE_OK,
               error);
    return cq_agree(matrix->group, cq_hierarchical_assemble(matrix->blocks, accuracy, error),
                    error);
}

static size_t length_of(const cq_compressed_matrix *self) {
    return self->entries.tree.root->count;
}

static void add_up(const cq_compressed_matrix *self, size_t count, double *values) {
    MPI_Allreduce(MPI_IN_PLACE, values, cq_narrow(count), MPI_DOUBLE, MPI_SUM, self->group);
}

static void begin_product(const cq_compressed_matrix *self, const double *vector, double *product) {
    memset(product, 0, 2 * length_of(self) * sizeof *product);
    cq_hierarchical_add_product(self->blocks, vector, product);
}

static void end_product(const cq_compressed_matrix *self, const double *vector, double *product) {
    if (self->corrections) {
        cq_corrections_add_product(self->corrections, vector, product);
    }
    add_up(self, 2 * length_of(self), product);
}

void cq_compressed_matrix_multiply(const cq_compressed_matrix *matrix, const double *vector,
                                   double *product) {
    begin_product(matrix, vector, product);
    end_product(matrix, vector, product);
}

/* Golden steps cover the places evenly, and differently at each check. */
static size_t sampled_place(const cq_compressed_matrix *self, size_t sample) {
    size_t place = (size_t)(fmod(CQ_GOLDEN * (double)(self->sample_count + sample), 1) *
                            (double)length_of(self));
    while (self->entries.tree.items[place] == CQ_NO_ITEM) {
        place--;
    }
    return place;
}

static cq_status subtract_row(cq_compressed_matrix *self, size_t row, const cq_cluster *over,
                              const double *vector, double *line, cq_complex *difference,
                              cq_error *error) {
    if (over->kind == CQ_MIXED_KINDS) {
        CQ_TRY(subtract_row(self, row, over->children[0], vector, line, difference, error));
        return subtract_row(self, row, over->children[1], vector, line, difference, error);
    }
    cq_complex part;
    CQ_TRY(cq_entries_lines(&self->entries, CQ_ROWS, row, 1, over, line, error));
    cq_lines_dot((cq_lines){1, over->count, false, line}, vector + 2 * over->first, &part);
    *difference -= part;
    return CQWAVE_OK;
}

static cq_status compare_rows(cq_compressed_matrix *self, size_t count, const double *vector,
                              const double *product, cq_complex *differences, cq_error *error) {
    CQ_SCRATCH(scratch);
    double *line;
    CQ_ALLOCATE(&scratch, line, 2 * length_of(self), error);
    for (size_t i = 0; i < count; i++) {
        const size_t row = sampled_place(self, i);
        differences[i] = cq_line_get(product, row);
        if (i % self->member.count == self->member.index) {
            CQ_TRY(subtract_row(self, row, self->entries.tree.root, vector, line, &differences[i],
                                error));
        }
    }
    return CQWAVE_OK;
}

cq_status cq_compressed_matrix_check(cq_compressed_matrix *matrix, const double *vector,
                                     double *product, double *change, cq_error *error) {
    const size_t count = matrix->entries.rule ? RULE_SAMPLES : EXACT_SAMPLES;
    cq_complex differences[RULE_SAMPLES];
    begin_product(matrix, vector, product);
    CQ_TRY_ALL(matrix->group, compare_rows(matrix, count, vector, product, differences, error),
               error);
    add_up(matrix, 2 * count, (double *)differences);
    end_product(matrix, vector, product);
    matrix->sample_count += count;
    double square = 0;
    for (size_t i = 0; i < count; i++) {
        square += creal(differences[i] * conj(differences[i]));
    }
    *change = sqrt(square * (double)length_of(matrix) / (double)count);
    return CQWAVE_OK;
}

void cq_compressed_matrix_diagonal(const cq_compressed_matrix *matrix, const cq_cluster *cluster,
                                   size_t owner, float _Complex *square) {
    const size_t side = cluster->count;
    const bool owns = owner == matrix->member.index;
    memset(square, 0, side * side * sizeof *square);
    cq_hierarchical_add_diagonal(matrix->blocks, cluster, square);
    if (matrix->corrections) {
        cq_corrections_add_diagonal(matrix->corrections, cluster, square);
    }
    MPI_Reduce(owns ? MPI_IN_PLACE : square, square, cq_narrow(2 * side * side), MPI_FLOAT, MPI_SUM,
               (int)owner, matrix->group);
    for (size_t i = 0; i < side; i++) {
        square[i * side + i] += matrix->entries.tree.items[cluster->first + i] == CQ_NO_ITEM;
    }
}
