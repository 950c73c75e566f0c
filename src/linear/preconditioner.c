#include "linear/preconditioner.h"

#include "base/blas.h"
#include "parallel/agree.h"

void cgetrf_(const int *rows, const int *columns, float _Complex *matrix, const int *stride,
             int *pivots, int *info);
void ctrsv_(const char *triangle, const char *transpose, const char *diagonal, const int *order,
            const float _Complex *matrix, const int *stride, float _Complex *vector,
            const int *step, size_t triangle_length, size_t transpose_length,
            size_t diagonal_length);

typedef struct diagonal_block {
    const cq_cluster *cluster;
    size_t owner;
    float _Complex *factors; /* of its transpose; null on other members, or if it is singular */
    int *pivots;
} diagonal_block;

struct cq_preconditioner {
    const cq_compressed_matrix *matrix;
    size_t count;
    diagonal_block *blocks;
    float _Complex *part;
};

static void list_blocks(cq_preconditioner *self, const cq_cluster *cluster, size_t most_places) {
    if (cluster->count > most_places && cluster->children[0]) {
        list_blocks(self, cluster->children[0], most_places);
        list_blocks(self, cluster->children[1], most_places);
        return;
    }
    const size_t owner = cq_owner_of(self->matrix->entries.tree, cluster, self->matrix->member);
    self->blocks[self->count++] = (diagonal_block){cluster, .owner = owner};
}

/* `spare` gets room for any other member's block. */
static cq_status allocate(cq_pool *pool, cq_pool *scratch, size_t most_places,
                          cq_preconditioner *self, float _Complex **spare, cq_error *error) {
    const cq_cluster *root = self->matrix->entries.tree.root;
    size_t largest = 0;
    CQ_ALLOCATE(pool, self->blocks, root->count / CQ_CLUSTER_GRAIN, error);
    CQ_ALLOCATE(pool, self->part, root->count, error);
    list_blocks(self, root, most_places);
    for (diagonal_block *block = self->blocks; block < self->blocks + self->count; block++) {
        const size_t side = block->cluster->count;
        if (block->owner == self->matrix->member.index) {
            CQ_ALLOCATE(pool, block->factors, side * side, error);
            CQ_ALLOCATE(pool, block->pivots, side, error);
        } else {
            largest = cq_max(largest, side);
        }
    }
    CQ_ALLOCATE(scratch, *spare, largest * largest, error);
    return CQWAVE_OK;
}

cq_status cq_preconditioner_create(cq_pool *pool, const cq_compressed_matrix *matrix,
                                   size_t most_places, cq_preconditioner **preconditioner,
                                   cq_error *error) {
    CQ_SCRATCH(scratch);
    float _Complex *spare = NULL;
    cq_preconditioner *made = cq_pool_allocate(pool, 1, sizeof *made, error);
    CQ_TRY_ALL(matrix->group, made ? CQWAVE_OK : CQWAVE_FAILURE, error);
    made->matrix = matrix;
    CQ_TRY_ALL(matrix->group, allocate(pool, &scratch, most_places, made, &spare, error), error);
    for (diagonal_block *block = made->blocks; block < made->blocks + made->count; block++) {
        cq_compressed_matrix_diagonal(matrix, block->cluster, block->owner,
                                      block->factors ? block->factors : spare);
    }
    for (diagonal_block *block = made->blocks; block < made->blocks + made->count; block++) {
        const int side = cq_narrow(block->cluster->count);
        int singular = 0;
        if (block->factors) {
            cgetrf_(&side, &side, block->factors, &side, block->pivots, &singular);
        }
        block->factors = singular ? NULL : block->factors;
    }
    *preconditioner = made;
    return CQWAVE_OK;
}

/* Not cgetrs, which in OpenBLAS copies the factors at every call. */
static void substitute(const diagonal_block *block, float _Complex *part) {
    const int side = cq_narrow(block->cluster->count);
    const int step = 1;
    ctrsv_("U", "T", "N", &side, block->factors, &side, part, &step, 1, 1, 1);
    ctrsv_("L", "T", "U", &side, block->factors, &side, part, &step, 1, 1, 1);
    for (int i = side - 1; i >= 0; i--) {
        const float _Complex other = part[block->pivots[i] - 1];
        part[block->pivots[i] - 1] = part[i];
        part[i] = other;
    }
}

void cq_preconditioner_apply(const cq_preconditioner *preconditioner, const double *vector,
                             double *result) {
    const cq_compressed_matrix *matrix = preconditioner->matrix;
    float _Complex *part = preconditioner->part;
    for (size_t b = 0; b < preconditioner->count; b++) {
        const diagonal_block *block = &preconditioner->blocks[b];
        const cq_cluster *cluster = block->cluster;
        const bool owns = block->owner == matrix->member.index;
        for (size_t i = 0; i < cluster->count; i++) {
            part[i] = owns ? (float _Complex)cq_line_get(vector, cluster->first + i) : 0;
        }
        if (block->factors) {
            substitute(block, part);
        }
        for (size_t i = 0; i < cluster->count; i++) {
            cq_line_set(result, cluster->first + i, part[i]);
        }
    }
    MPI_Allreduce(MPI_IN_PLACE, result, cq_narrow(2 * matrix->entries.tree.root->count), MPI_DOUBLE,
                  MPI_SUM, matrix->group);
}

double cq_preconditioner_bytes(size_t places, size_t most_places, size_t members) {
    const double side = (double)cq_min(places, most_places);
    return sizeof(float _Complex) * side * fmax((double)places / (double)members, side);
}
