#include "geometry/surfaces/triangle_tree.h"

#include <stdint.h>

/* A ray this near to an edge, as a part of the triangle, may be on either side of it. Boxes are
 * entered with a wider margin, so that such a ray is noticed. */
static const double GRAZING = 1e-5;
static const double BOX_MARGIN = 1e-4;
enum { MOST_RAYS = 16 };

cq_status cq_triangle_tree_create(cq_pool *pool, const cq_mesh *mesh, cq_triangle_tree *tree,
                                  cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_box *boxes;
    cq_vec *centers;
    CQ_ALLOCATE(&scratch, boxes, mesh->element_count, error);
    CQ_ALLOCATE(&scratch, centers, mesh->element_count, error);
    for (size_t t = 0; t < mesh->element_count; t++) {
        const cq_triangle triangle = cq_mesh_triangle(mesh, t);
        boxes[t] = cq_box_around(3, triangle.corners);
        centers[t] = cq_triangle_center(&triangle);
    }
    tree->mesh = mesh;
    return cq_box_tree_create(pool, mesh->element_count, boxes, centers, &tree->boxes, error);
}

typedef struct box_search {
    cq_box_search search;
    const cq_triangle_tree *tree;
    cq_triangle_search *of_triangles;
} box_search;

static double score_for_ray(const cq_box_search *search, size_t node) {
    const box_search *self = (const box_search *)search;
    const cq_box *box = &self->tree->boxes.nodes[node].box;
    const cq_vec low = cq_subtract(box->low, search->near.low);
    const cq_vec high = cq_subtract(box->high, search->near.low);
    const cq_vec speed = *self->of_triangles->ray;
    const double entry =
        cq_greater(cq_greater(low.x / speed.x, low.y / speed.y), cq_greater(low.z / speed.z, 0));
    const double exit = cq_lesser(cq_lesser(high.x / speed.x, high.y / speed.y), high.z / speed.z);
    return entry <= exit * (1 + BOX_MARGIN) ? 0 : INFINITY;
}

static void visit_triangle(cq_box_search *search, size_t item) {
    const box_search *self = (const box_search *)search;
    const cq_triangle triangle = cq_mesh_triangle(self->tree->mesh, item);
    self->of_triangles->visit(self->of_triangles, item, &triangle);
    search->limit = self->of_triangles->limit;
}

void cq_triangle_tree_search(const cq_triangle_tree *tree, cq_triangle_search *search) {
    box_search boxes = {
        {visit_triangle, search->limit, search->near, search->ray ? score_for_ray : NULL},
        tree,
        search};
    cq_box_tree_search(&tree->boxes, &boxes.search);
}

typedef struct ray_search {
    cq_triangle_search search;
    const cq_marks *marks;
    size_t ignored, crossings;
} ray_search;

/* A ray that grazes an edge proves nothing, and gives up. */
static void count_crossing(cq_triangle_search *search, size_t index, const cq_triangle *triangle) {
    ray_search *ray = (ray_search *)search;
    double t;
    const double depth = cq_triangle_pierce(triangle, search->near.low, *search->ray, &t);
    if (ray->marks[index].encloses && index != ray->ignored && t > 0) {
        ray->crossings += depth > 0;
        const double margin = GRAZING * fmin(1, t / cq_triangle_diameter(triangle));
        search->limit = fabs(depth) < margin ? -1 : search->limit;
    }
}

bool cq_triangle_tree_holds(const cq_triangle_tree *tree, cq_vec point, size_t ignored,
                            cq_vec *direction) {
    for (int attempt = 1; attempt <= MOST_RAYS; attempt++) { /* at irrational slopes */
        *direction = (cq_vec){1, 0.2 + fmod(attempt * M_SQRT2, 1), 0.2 + fmod(attempt * M_E, 1)};
        ray_search ray = {
            {count_crossing, 0, {point, point}, direction}, tree->mesh->marks, ignored, 0};
        cq_triangle_tree_search(tree, &ray.search);
        if (ray.search.limit == 0) {
            return ray.crossings % 2 == 1;
        }
    }
    *direction = (cq_vec){0, 0, 0};
    return false;
}

bool cq_triangle_tree_surrounds(const cq_triangle_tree *tree, size_t index, double gap) {
    const cq_triangle triangle = cq_mesh_triangle(tree->mesh, index);
    const cq_vec center = cq_triangle_center(&triangle);
    const cq_vec step = cq_scale(gap, cq_unit(cq_triangle_normal(&triangle)));
    cq_vec ray;
    return cq_triangle_tree_holds(tree, cq_add(center, step), SIZE_MAX, &ray) &&
           cq_triangle_tree_holds(tree, cq_subtract(center, step), SIZE_MAX, &ray);
}
