#include "methods/list.h"

extern const cq_method cq_mfs, cq_galerkin;

const cq_method *const cq_methods[CQ_METHOD_COUNT] = {
    [CQ_MFS] = &cq_mfs, [CQ_GALERKIN] = &cq_galerkin};

cq_method_index cq_default_method(const cq_problem *problem) {
    if (problem->sizes.order > 0) {
        return CQ_GALERKIN;
    }
    cq_space_sizes open = {.solver = problem->sizes.solver};
    const char *key;
    cq_error refusal;
    return cq_mfs.admit(&problem->scene, &open, &key, &refusal) == CQWAVE_OK ? CQ_MFS : CQ_GALERKIN;
}

bool cq_default_may_yield(const cq_problem *problem) {
    const cq_space_sizes given = problem->sizes;
    return problem->scene.dimension == 2 && cq_default_method(problem) == CQ_MFS && !given.points &&
           !given.sources && given.source_radius == 0 && !given.panels;
}
