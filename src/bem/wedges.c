#include "bem/wedges.h"

#include "geometry/indices.h"

static size_t corner_at(const cq_mesh *mesh, size_t face, size_t vertex) {
    const size_t *corners = &mesh->elements[face / 2 * (size_t)mesh->dimension];
    size_t corner = 0;
    while (corners[corner] != vertex) {
        corner++;
    }
    return 3 * face + corner;
}

bool cq_lies_in_ground(const cq_scene *scene, const cq_mesh *mesh, const cq_sector *sector) {
    return scene->ground != CQ_NO_GROUND &&
           cq_height_of(scene, mesh->vertices[sector->hinge[0]]) == 0 &&
           cq_height_of(scene, mesh->vertices[sector->hinge[1]]) == 0;
}

cq_status cq_wedges_find(cq_pool *pool, const cq_scene *scene, cq_wet_mesh walls, cq_wedges *wedges,
                         cq_error *error) {
    const cq_mesh *mesh = walls.mesh;
    const size_t width = (size_t)mesh->dimension;
    const size_t corner_count = 6 * mesh->element_count;
    CQ_SCRATCH(scratch);
    size_t *sets;
    *wedges = (cq_wedges){0};
    CQ_TRY(cq_sets_create(&scratch, corner_count, &sets, error));
    CQ_ALLOCATE(pool, wedges->of_corners, corner_count, error);
    CQ_ALLOCATE(pool, wedges->leaks, mesh->element_count, error);
    for (size_t i = 0; i < width * mesh->element_count; i++) {
        const cq_sector *sector = &walls.sectors[i];
        if (sector->widest && cq_lies_in_ground(scene, mesh, sector)) {
            continue;
        }
        if (walls.wet[sector->faces[0]] != walls.wet[sector->faces[1]]) {
            wedges->leaks[sector->faces[0] / 2] = sector;
            continue;
        }
        for (int end = 0; end < 2; end++) {
            cq_sets_join(sets, corner_at(mesh, sector->faces[0], sector->hinge[end]),
                         corner_at(mesh, sector->faces[1], sector->hinge[end]));
        }
    }
    for (size_t corner = 0; corner < corner_count; corner++) {
        const size_t first = cq_sets_find(sets, corner);
        if (!walls.wet[corner / 3] || corner % 3 >= width) {
            wedges->of_corners[corner] = CQ_NO_WEDGE;
        } else {
            wedges->of_corners[corner] =
                first == corner ? wedges->count++ : wedges->of_corners[first];
        }
    }
    return CQWAVE_OK;
}
