/* A surface of flat triangles. */
#include <stdint.h>

#include "geometry/surfaces/crossing.h"
#include "geometry/surfaces/mesh_distance.h"
#include "geometry/surfaces/orientation.h"
#include "geometry/surfaces/remesh.h"
#include "geometry/surfaces/surfaces.h"

typedef struct meshed_surface {
    cq_shape shape;
    cq_mesh mesh; /* in its place */
    cq_triangle_tree tree;
    cq_mesh_discs discs;
} meshed_surface;

static double signed_distance(const cq_shape *shape, cq_vec point) {
    const meshed_surface *surface = (const meshed_surface *)shape;
    cq_vec ray;
    const bool inside = cq_box_gap((cq_box){point, point}, shape->bounds) == 0 &&
                        cq_triangle_tree_holds(&surface->tree, point, SIZE_MAX, &ray);
    return (inside ? -1 : 1) * cq_mesh_distance(&surface->discs, point);
}

/* One node in each equal share of the area, taken in the order of the tree. */
static void sample(const cq_shape *shape, size_t count, bool staggered, cq_boundary_node *nodes) {
    const meshed_surface *surface = (const meshed_surface *)shape;
    const double share = shape->measure / (double)count;
    const double offset = staggered ? 0.75 : 0.25;
    double covered = 0;
    for (size_t node = 0, next = 0; next < count; node++) {
        if (surface->tree.boxes.nodes[node].second_child != 0) {
            continue;
        }
        const cq_triangle triangle =
            cq_mesh_triangle(&surface->mesh, surface->tree.boxes.nodes[node].item);
        const double area = cq_triangle_area(&triangle);
        const cq_vec normal = cq_scale(0.5 / area, cq_triangle_normal(&triangle));
        for (; next < count && ((double)next + offset) * share <= covered + area; next++) {
            const double reach = sqrt(fmax(((double)next + offset) * share - covered, 0) / area);
            const double across = fmod(offset + (double)next * (sqrt(5) - 1) / 2, 1);
            const cq_vec point = cq_triangle_point(&triangle, reach * across, reach * (1 - across));
            nodes[next] = (cq_boundary_node){point, normal, share};
        }
        covered += area;
    }
}

typedef struct contact_search {
    cq_triangle_search search;
    const cq_triangle *triangle;
    cq_vec *where;
} contact_search;

static void stop_at_contact(cq_triangle_search *search, size_t index, const cq_triangle *triangle) {
    (void)index;
    const contact_search *contact = (contact_search *)search;
    if (cq_triangle_distance(contact->triangle, triangle, contact->where) <= search->limit) {
        search->limit = -1;
    }
}

static bool meets_triangle(const cq_shape *shape, const cq_triangle *triangle, double slack,
                           cq_vec *where) {
    contact_search contact = {
        {stop_at_contact, slack, cq_box_around(3, triangle->corners), NULL}, triangle, where};
    cq_triangle_tree_search(&((const meshed_surface *)shape)->tree, &contact.search);
    return contact.search.limit < 0;
}

static bool meets(const cq_shape *shape, const cq_shape *other, cq_vec *where) {
    const cq_mesh *mesh = &((const meshed_surface *)shape)->mesh;
    double slack;
    const bool near = cq_surfaces_may_meet(shape, other, &slack);
    for (size_t t = 0; near && t < mesh->element_count; t++) {
        const cq_triangle triangle = cq_mesh_triangle(mesh, t);
        if (other->operations->meets_triangle(other, &triangle, slack, where)) {
            return true;
        }
    }
    return false;
}

static cq_status triangulate(cq_pool *pool, const cq_shape *shape, size_t count,
                             const cq_grading *grading, cq_mesh *mesh, cq_error *error) {
    CQ_TRY(cq_mesh_copy(pool, &((const meshed_surface *)shape)->mesh, 2 * count, mesh, error));
    CQ_TRY(cq_remesh_refine(mesh, count, error));
    return cq_remesh_grade(pool, mesh, grading, NULL, error);
}

static const cq_shape_operations OPERATIONS = {signed_distance, meets,         sample, NULL, NULL,
                                               triangulate,     meets_triangle};

cq_status cq_triangle_mesh_create(cq_pool *pool, const cq_mesh *mesh, const cq_placement *placement,
                                  const cq_shape **shape, cq_error *error) {
    meshed_surface *surface;
    CQ_ALLOCATE(pool, surface, 1, error);
    CQ_TRY(cq_mesh_copy(pool, mesh, 0, &surface->mesh, error));
    for (size_t v = 0; v < mesh->vertex_count; v++) {
        surface->mesh.vertices[v] = cq_place_point(placement, mesh->vertices[v]);
    }
    surface->shape = (cq_shape){.operations = &OPERATIONS,
                                .dimension = 3,
                                .meshed = true,
                                .bounds = cq_box_around(mesh->vertex_count, surface->mesh.vertices),
                                .least_panels = mesh->element_count,
                                .tags = mesh->tags};
    const cq_vec scale = placement->scale;
    surface->shape.resolution = cq_mesh_resolution(mesh) * cq_placement_stretch(placement, 3) +
                                32 * DBL_EPSILON * cq_box_reach(surface->shape.bounds);
    double least_area = INFINITY;
    for (size_t t = 0; t < mesh->element_count; t++) {
        const cq_triangle triangle = cq_mesh_triangle(&surface->mesh, t);
        surface->shape.measure += cq_triangle_area(&triangle);
        least_area = fmin(least_area, cq_triangle_area(&triangle));
    }
    CQ_TRY(cq_surface_check_size(&surface->shape, error));
    if (!(least_area > 0)) {
        return CQ_BAD_INPUT(error, "rounding collapses a triangle once the mesh is scaled and "
                                   "moved; place it nearer to the origin");
    }
    CQ_TRY(cq_triangle_tree_create(pool, &surface->mesh, &surface->tree, error));
    CQ_TRY(cq_mesh_discs_create(pool, &surface->tree, &surface->discs, error));
    *shape = &surface->shape;
    const bool mirrored = (scale.x < 0) ^ (scale.y < 0) ^ (scale.z < 0);
    return cq_mesh_orient(&surface->tree, mesh->vertices, mirrored, &surface->shape, error);
}

cq_status cq_triangle_mesh_replace(cq_pool *pool, const cq_shape *original, const cq_mesh *mesh,
                                   const cq_shape **shape, cq_error *error) {
    meshed_surface *surface;
    CQ_ALLOCATE(pool, surface, 1, error);
    *surface = (meshed_surface){.shape = *original, .mesh = *mesh};
    static const cq_shape_operations cutting_alone = {.triangulate = triangulate};
    surface->shape.operations = &cutting_alone;
    surface->shape.least_panels = mesh->element_count;
    surface->shape.measure = 0;
    for (size_t t = 0; t < mesh->element_count; t++) {
        const cq_triangle triangle = cq_mesh_triangle(mesh, t);
        surface->shape.measure += cq_triangle_area(&triangle);
    }
    *shape = &surface->shape;
    return CQWAVE_OK;
}

bool cq_triangle_mesh_crosses_itself(const cq_shape *shape, cq_vec *where) {
    const meshed_surface *surface = (const meshed_surface *)shape;
    return cq_crossing_find(&surface->tree, shape->resolution, where);
}
