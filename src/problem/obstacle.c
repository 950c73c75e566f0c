#include "problem/obstacle.h"

#include "geometry/curves/parted_outline.h"
#include "geometry/surfaces/parted_ellipsoid.h"
#include "geometry/surfaces/parted_mesh.h"

cq_status cq_shape_part(cq_pool *pool, const cq_shape *shape, cq_tagged_boxes boxes,
                        const cq_parted **parted, cq_error *error) {
    if (shape->dimension == 2) {
        return cq_outline_part(pool, shape, boxes, parted, error);
    }
    return (shape->meshed ? cq_triangle_mesh_part : cq_ellipsoid_part)(pool, shape, boxes, parted,
                                                                       error);
}

cq_site cq_site_of_tags(const cq_obstacle *obstacle, const cq_tags *tags) {
    for (size_t i = 0; i < obstacle->patch_count; i++) {
        if (cq_tags_meet(tags, obstacle->patches[i].tags)) {
            return (cq_site){obstacle, &obstacle->patches[i]};
        }
    }
    return (cq_site){obstacle, NULL};
}

cq_site cq_site_near(const cq_obstacle *obstacle, cq_vec point) {
    const cq_parted *parted = obstacle->parted;
    return cq_site_of_tags(obstacle, parted ? parted->tags_near(parted, point) : NULL);
}
