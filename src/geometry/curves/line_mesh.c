/* Meshes of segments. */
#include "geometry/curves/curves.h"
#include "geometry/curves/junctions.h"
#include "geometry/mesh_edges.h"

cq_status cq_line_mesh_create(cq_pool *pool, const cq_mesh *mesh, const cq_placement *placement,
                              const cq_shape **shape, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_sketch sketch = cq_sketch_begin(&scratch, placement);
    sketch.meshed = true;
    sketch.tags = mesh->tags;
    sketch.resolution = cq_mesh_resolution(mesh) * cq_placement_stretch(placement, 2);
    for (size_t i = 0; i < mesh->element_count; i++) {
        const size_t *ends = &mesh->elements[2 * i];
        CQ_TRY(cq_sketch_line(&sketch, cq_plane_point(mesh->vertices[ends[0]]),
                              cq_plane_point(mesh->vertices[ends[1]]), ends[0], ends[1], i, false,
                              error));
        sketch.sides[i].marks.tags = mesh->marks[i].tags;
    }
    CQ_TRY(cq_sketch_enclose(&sketch, error));
    size_t culprit;
    return cq_sketch_join(pool, &sketch, "mesh", shape, &culprit, error);
}
