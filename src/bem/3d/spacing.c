#include "bem/3d/spacing.h"

#include <string.h>

CQ_VECTORISED static void measure(const cq_facet_batch *restrict batch,
                                  const cq_facet *restrict target, double *restrict separations) {
    for (size_t i = 0; i < CQ_BATCH_FACETS; i++) {
        const double distance = cq_distance(cq_get_lane(batch->center, i), target->center);
        separations[i] = (distance - cq_lesser(batch->radius[i], target->radius)) /
                         cq_greater(batch->radius[i], target->radius);
    }
}

void cq_spacing_measure(const cq_facet_batch *batch, const cq_facet *target, double *separations) {
    measure(batch, target, separations);
}

static inline cq_vec paths_along(cq_vec sight, const cq_vec spokes[3]) {
    return (cq_vec){cq_dot(sight, spokes[0]), cq_dot(sight, spokes[1]), cq_dot(sight, spokes[2])};
}

static inline double least_of(cq_vec paths) {
    return cq_lesser(paths.x, cq_lesser(paths.y, paths.z));
}

static inline cq_vec leading(cq_vec sight, const cq_vec spokes[3]) {
    return cq_leading_spoke(paths_along(sight, spokes), spokes[0], spokes[1], spokes[2]);
}

/* The corners that lead towards each other bound the distance from above, and the gap along the
 * line through them from below. Mostly the two agree. */
CQ_VECTORISED static void bound(const cq_facet_batch *restrict batch,
                                const cq_facet *restrict target, double *restrict lower,
                                double *restrict upper) {
    const cq_vec others[3] = {cq_scale(-1, target->spokes[0]), cq_scale(-1, target->spokes[1]),
                              cq_scale(-1, target->spokes[2])};
    for (size_t i = 0; i < CQ_BATCH_FACETS; i++) {
        const cq_vec spokes[3] = {cq_get_lane(batch->spokes[0], i),
                                  cq_get_lane(batch->spokes[1], i),
                                  cq_get_lane(batch->spokes[2], i)};
        const cq_vec between = cq_subtract(cq_get_lane(batch->center, i), target->center);
        const cq_vec sight =
            cq_add(between, cq_add(leading(between, spokes), leading(between, others)));
        const double gap = cq_dot(sight, between) + (least_of(paths_along(sight, spokes)) +
                                                     least_of(paths_along(sight, others)));
        upper[i] = cq_norm(sight);
        lower[i] = cq_greater(gap, 0) / (upper[i] + DBL_MIN);
    }
}

void cq_spacing_shifts(const cq_kernel *kernel, const cq_facet_batch *batch, const cq_facet *target,
                       const double *separations, double least, double *shifts) {
    if (cq_kernel_shift_length(kernel) == 0) {
        memset(shifts, 0, sizeof(cq_facet_lanes));
        return;
    }
    cq_facet_lanes upper;
    bound(batch, target, shifts, upper);
    cq_kernel_shifts(kernel, CQ_BATCH_FACETS, shifts, shifts);
    cq_kernel_shifts(kernel, CQ_BATCH_FACETS, upper, upper);
    for (size_t i = 0; i < batch->count; i++) {
        if (upper[i] != shifts[i] && separations[i] > least) {
            const double distance = cq_facet_distance(batch->facets[i], target);
            cq_kernel_shifts(kernel, 1, &distance, &shifts[i]);
        }
    }
}
