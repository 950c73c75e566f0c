#include "methods/list.h"

extern const cq_method cq_mfs, cq_galerkin;

enum { MFS, GALERKIN };

const cq_method *const cq_methods[CQ_METHOD_COUNT] = {[MFS] = &cq_mfs, [GALERKIN] = &cq_galerkin};

int cq_default_method(const cq_problem *problem) {
    if (problem->sizes.order > 0) {
        return GALERKIN;
    }
    cq_space_sizes open = {.solver = problem->sizes.solver};
    const char *key;
    cq_error refusal;
    return cq_mfs.admit(&problem->scene, &open, &key, &refusal) == CQWAVE_OK ? MFS : GALERKIN;
}
