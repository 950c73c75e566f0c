#include "kernel/points.h"

#include "base/blas.h"

enum { BATCH = 512 };

cq_status cq_points_gather(cq_pool *pool, size_t count, const cq_vec *first, size_t stride,
                           cq_points *points, cq_error *error) {
    double *coordinates;
    CQ_ALLOCATE(pool, coordinates, 3 * count, error);
    for (size_t i = 0; i < count; i++) {
        const cq_vec *point = (const cq_vec *)((const char *)first + i * stride);
        coordinates[i] = point->x;
        coordinates[count + i] = point->y;
        coordinates[2 * count + i] = point->z;
    }
    *points = (cq_points){coordinates, coordinates + count, coordinates + 2 * count};
    return CQWAVE_OK;
}

cq_complex cq_points_field(cq_kernel *kernel, size_t count, cq_points sources,
                           const cq_complex *strengths, cq_vec at, double nearest) {
    cq_complex sum = 0;
    for (size_t first = 0; first < count; first += BATCH) {
        const size_t size = cq_min(BATCH, count - first);
        double distances[BATCH];
        cq_complex values[BATCH];
        cq_kernel_distances(kernel, size, cq_points_from(sources, first), at, distances);
        for (size_t i = 0; nearest > 0 && i < size; i++) {
            distances[i] = distances[i] < nearest ? nearest : distances[i];
        }
        cq_kernel_values(kernel, size, distances, NULL, values);
        sum += cq_blas_dot(size, values, strengths + first);
    }
    return sum;
}
