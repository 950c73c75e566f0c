#include "geometry/curves/curve_sectors.h"

/* Angles are those of secants of one length, which unlike tangents also order a cusp's sides. */
cq_status cq_sectors_of_curves(cq_pool *pool, size_t count, const cq_curve_end *ends,
                               const cq_sector **sectors, cq_error *error) {
    CQ_SCRATCH(scratch);
    size_t *vertices;
    double *angles;
    double *reaches; /* by vertex: its shortest piece */
    CQ_ALLOCATE(&scratch, vertices, 2 * count, error);
    CQ_ALLOCATE(&scratch, angles, 2 * count, error);
    size_t vertex_count = 0;
    for (size_t end = 0; end < 2 * count; end++) {
        vertices[end] = ends[end].vertex;
        vertex_count = cq_max(vertex_count, vertices[end] + 1);
    }
    CQ_ALLOCATE(&scratch, reaches, vertex_count, error);
    for (size_t end = 0; end < 2 * count; end++) {
        double *reach = &reaches[vertices[end]];
        *reach = fmin(*reach > 0 ? *reach : INFINITY, ends[end].piece->length);
    }
    for (size_t end = 0; end < 2 * count; end++) {
        const cq_piece *piece = ends[end].piece;
        const double part = piece->degree > 1 ? reaches[vertices[end]] / piece->length : 1;
        angles[end] =
            carg(end % 2 ? -cq_piece_secant(piece, 1, 1 - part) : cq_piece_secant(piece, 0, part));
    }
    return cq_sectors_in_plane(pool, count, vertices, angles, sectors, error);
}
