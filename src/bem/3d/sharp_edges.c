#include "bem/3d/sharp_edges.h"

#include "geometry/mesh_edges.h"
#include "geometry/sectors.h"
#include "problem/edge_power.h"

typedef struct walls {
    const cq_scene *scene;
    const cq_obstacle *obstacle;
    const cq_mesh *mesh;
} walls;

/* Faces are numbered as in sectors.h. */
static bool is_wet(const walls *self, size_t face) {
    const cq_marks marks = self->mesh->marks[face / 2];
    const bool outward = marks.reversed == (face % 2 == 1);
    return marks.encloses ? outward != self->obstacle->holds_fluid
                          : marks.within == self->obstacle->holds_fluid;
}

static const cq_wall *wall_of(const walls *self, size_t face) {
    return cq_wall_of(cq_site_of_tags(self->obstacle, self->mesh->marks[face / 2].tags));
}

static double between_faces(const walls *self, const cq_sector *sector) {
    if (!is_wet(self, sector->faces[0]) || !is_wet(self, sector->faces[1])) {
        return 0;
    }
    const cq_wall *wall = wall_of(self, sector->faces[0]);
    const bool unlike =
        (wall->kind == CQ_SOFT) != (wall_of(self, sector->faces[1])->kind == CQ_SOFT);
    const double angle = self->obstacle->shape->meshed ? sector->angle : M_PI;
    return 1 - cq_edge_power((cq_fluid_sector){wall, angle, 2 * M_PI, unlike});
}

static double against_ground(const walls *self, size_t face) {
    const cq_triangle triangle = cq_mesh_triangle(self->mesh, face / 2);
    const cq_vec normal = cq_scale(face % 2 ? -1 : 1, cq_triangle_normal(&triangle));
    const double angle = atan2(hypot(normal.x, normal.y), -normal.z);
    const cq_wall *wall = wall_of(self, face);
    const bool unlike = (wall->kind == CQ_SOFT) != (self->scene->ground == CQ_SOFT_GROUND);
    return is_wet(self, face) ? 1 - cq_edge_power((cq_fluid_sector){wall, angle, M_PI, unlike}) : 0;
}

/* The ground parts the widest sector round an edge that lies in it. */
static double singularity_in(const walls *self, const cq_sector *sector) {
    const cq_vec *vertices = self->mesh->vertices;
    const bool grounded = self->scene->ground != CQ_NO_GROUND && sector->widest &&
                          vertices[sector->hinge[0]].z <= 0 && vertices[sector->hinge[1]].z <= 0;
    return grounded ? fmax(against_ground(self, sector->faces[0]),
                           against_ground(self, sector->faces[1]))
                    : between_faces(self, sector);
}

cq_status cq_sharp_edges_find(cq_pool *pool, const cq_scene *scene, const cq_obstacle *obstacle,
                              const cq_mesh *mesh, double least, cq_sharp_edges *sharp,
                              cq_error *error) {
    CQ_SCRATCH(scratch);
    const walls self = {scene, obstacle, mesh};
    const cq_sector *sectors;
    size_t capacity = 0;
    *sharp = (cq_sharp_edges){0};
    CQ_TRY(cq_sectors_of_mesh(&scratch, mesh, &sectors, error));
    const cq_sector *const end = sectors + 3 * mesh->element_count;
    for (const cq_sector *next = sectors; next < end;) {
        cq_sharp_edge edge = {{next->hinge[0], next->hinge[1]}, 0};
        for (; next < end && next->hinge[0] == edge.ends[0] && next->hinge[1] == edge.ends[1];
             next++) {
            edge.singularity = fmax(edge.singularity, singularity_in(&self, next));
        }
        if (edge.singularity > least) {
            CQ_RESERVE(pool, sharp->items, capacity, sharp->count + 1, error);
            sharp->items[sharp->count++] = edge;
        }
    }
    return CQWAVE_OK;
}

cq_status cq_singularities_find(const cq_scene *scene, const cq_obstacle *obstacle,
                                const cq_mesh *mesh, double *singularities, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_sharp_edges sharp;
    double *powers; /* by vertex */
    CQ_ALLOCATE(&scratch, powers, mesh->vertex_count, error);
    CQ_TRY(cq_sharp_edges_find(&scratch, scene, obstacle, mesh, 0, &sharp, error));
    for (const cq_sharp_edge *edge = sharp.items; edge < sharp.items + sharp.count; edge++) {
        for (int i = 0; i < 2; i++) {
            powers[edge->ends[i]] = fmax(powers[edge->ends[i]], edge->singularity);
        }
    }
    for (size_t t = 0; t < mesh->element_count; t++) {
        const size_t *corners = &mesh->elements[3 * t];
        singularities[t] = fmax(powers[corners[0]], fmax(powers[corners[1]], powers[corners[2]]));
    }
    return CQWAVE_OK;
}
