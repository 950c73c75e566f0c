/* Shares a surface's triangles between a grading and the rest. */
#include "geometry/surfaces/surfaces.h"

cq_status cq_surface_count_graded(const cq_shape *shape, size_t count, const cq_grading *grading,
                                  size_t *added, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_mesh plain;
    cq_mesh graded;
    *added = 0;
    if (grading->foci.count > 0) {
        count = cq_max(count, shape->least_panels);
        CQ_TRY(cq_surface_triangulate(&scratch, shape, count, &plain, error));
        CQ_TRY(shape->operations->triangulate(&scratch, shape, count, grading, &graded, error));
        *added = graded.element_count - cq_min(plain.element_count, graded.element_count);
    }
    return CQWAVE_OK;
}

cq_status cq_surface_triangulate_graded(cq_pool *pool, const cq_shape *shape, size_t count,
                                        const cq_grading *grading, cq_mesh *mesh, cq_error *error) {
    size_t added = 0;
    if (count > shape->least_panels) {
        CQ_TRY(cq_surface_count_graded(shape, count, grading, &added, error));
    }
    /* A coarser start needs more splits as a rule, so the first try is nearly always the last. */
    for (size_t plain = cq_max(count - cq_min(added, count / 2), shape->least_panels);;
         plain += count - mesh->element_count) {
        CQ_TRY(shape->operations->triangulate(pool, shape, plain, grading, mesh, error));
        if (mesh->element_count >= count) {
            return CQWAVE_OK;
        }
    }
}
