#include "geometry/surfaces/parted_mesh.h"

#include "geometry/surfaces/remesh.h"
#include "geometry/surfaces/surfaces.h"
#include "geometry/surfaces/triangle_tree.h"

typedef struct tagged_surface {
    cq_shape shape;
    cq_mesh mesh;
    cq_triangle_tree tree;
} tagged_surface;

static cq_status triangulate(cq_pool *pool, const cq_shape *shape, size_t count,
                             const cq_grading *grading, cq_mesh *mesh, cq_error *error) {
    CQ_TRY(cq_mesh_copy(pool, &((const tagged_surface *)shape)->mesh, 2 * count, mesh, error));
    CQ_TRY(cq_remesh_refine(mesh, count, error));
    return cq_remesh_grade(pool, mesh, grading, NULL, error);
}

static const cq_shape_operations OPERATIONS = {.triangulate = triangulate};

typedef struct nearest_search {
    cq_triangle_search search;
    size_t found;
} nearest_search;

static void keep_nearest(cq_triangle_search *search, size_t index, const cq_triangle *triangle) {
    const cq_vec point = search->near.low;
    const double distance = cq_distance(point, cq_triangle_nearest(triangle, point));
    if (distance < search->limit) {
        search->limit = distance;
        ((nearest_search *)search)->found = index;
    }
}

static const cq_tags *tags_near(const cq_parted *self, cq_vec point) {
    const tagged_surface *surface = (const tagged_surface *)self->shape;
    nearest_search nearest = {{keep_nearest, INFINITY, {point, point}, NULL}, 0};
    cq_triangle_tree_search(&surface->tree, &nearest.search);
    return surface->mesh.marks[nearest.found].tags;
}

cq_status cq_triangle_mesh_part(cq_pool *pool, const cq_shape *shape, cq_tagged_boxes boxes,
                                const cq_parted **parted, cq_error *error) {
    CQ_SCRATCH(scratch);
    tagged_surface *surface;
    cq_parted *made;
    cq_mesh own;
    CQ_ALLOCATE(pool, surface, 1, error);
    CQ_ALLOCATE(pool, made, 1, error);
    CQ_TRY(cq_surface_triangulate(&scratch, shape, shape->least_panels, &own, error));
    cq_mesh *mesh = &surface->mesh;
    CQ_TRY(cq_mesh_copy(pool, &own, 0, mesh, error));
    mesh->keeps_borders = true;
    surface->shape = *shape;
    surface->shape.operations = &OPERATIONS;
    *made = (cq_parted){&surface->shape, .tags_near = tags_near};
    CQ_ALLOCATE(pool, made->parts, mesh->element_count, error);
    for (size_t t = 0; t < mesh->element_count; t++) {
        const cq_triangle triangle = cq_mesh_triangle(mesh, t);
        CQ_TRY(cq_boxes_tag(pool, boxes, shape, cq_triangle_center(&triangle), &mesh->marks[t].tags,
                            error));
        cq_parted_add(made,
                      (cq_part){mesh->marks[t].tags, cq_triangle_area(&triangle),
                                cq_box_around(3, triangle.corners), cq_triangle_center(&triangle)});
    }
    *parted = made;
    return cq_triangle_tree_create(pool, mesh, &surface->tree, error);
}
