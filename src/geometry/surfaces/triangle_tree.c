#include "geometry/surfaces/triangle_tree.h"

#include <stdint.h>

#include "geometry/indices.h"
#include "geometry/shape.h"

/* A ray this near to an edge, as a part of the triangle, may be on either side of it. Boxes are
 * entered with a wider margin, so that such a ray is noticed. */
static const double GRAZING = 1e-5;
static const double BOX_MARGIN = 1e-4;
enum { MOST_RAYS = 16 };

static void build(const cq_mesh *mesh, cq_triangle_node *tree, size_t node, cq_ranked *leaves,
                  size_t count) {
    cq_box box = cq_box_empty();
    cq_box centers = cq_box_empty();
    for (size_t i = 0; i < count; i++) {
        const cq_triangle triangle = cq_mesh_triangle(mesh, leaves[i].index);
        centers = cq_box_include(centers, cq_triangle_center(&triangle));
        for (int corner = 0; corner < 3; corner++) {
            box = cq_box_include(box, triangle.corners[corner]);
        }
    }
    tree[node] = (cq_triangle_node){box, 0, leaves[0].index};
    if (count == 1) {
        return;
    }
    const cq_vec size = cq_subtract(centers.high, centers.low);
    for (size_t i = 0; i < count; i++) {
        const cq_triangle triangle = cq_mesh_triangle(mesh, leaves[i].index);
        const cq_vec center = cq_triangle_center(&triangle);
        leaves[i].rank = size.x >= fmax(size.y, size.z) ? center.x
                         : size.y >= size.z             ? center.y
                                                        : center.z;
    }
    cq_ranked_sort(leaves, count);
    const size_t half = count / 2;
    tree[node].second_child = node + 2 * half;
    build(mesh, tree, node + 1, leaves, half);
    build(mesh, tree, node + 2 * half, leaves + half, count - half);
}

cq_status cq_triangle_tree_create(cq_pool *pool, const cq_mesh *mesh, cq_triangle_tree *tree,
                                  cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_ranked *leaves;
    tree->mesh = mesh;
    CQ_ALLOCATE(&scratch, leaves, mesh->element_count, error);
    CQ_ALLOCATE(pool, tree->nodes, 2 * mesh->element_count, error);
    for (size_t i = 0; i < mesh->element_count; i++) {
        leaves[i].index = i;
    }
    build(mesh, tree->nodes, 0, leaves, mesh->element_count);
    return CQWAVE_OK;
}

/* A box is opened only while this is within the search's limit. */
static double score_of(const cq_triangle_search *search, cq_box box) {
    if (!search->ray) {
        return cq_box_gap(search->near, box);
    }
    const cq_vec low = cq_subtract(box.low, search->near.low);
    const cq_vec high = cq_subtract(box.high, search->near.low);
    const cq_vec speed = *search->ray;
    const double entry = fmax(fmax(low.x / speed.x, low.y / speed.y), fmax(low.z / speed.z, 0));
    const double exit = fmin(fmin(high.x / speed.x, high.y / speed.y), high.z / speed.z);
    return entry <= exit * (1 + BOX_MARGIN) ? 0 : INFINITY;
}

static void descend(const cq_triangle_tree *tree, size_t node, double score,
                    cq_triangle_search *search) {
    const cq_triangle_node *nodes = tree->nodes;
    if (!(score <= search->limit)) {
        return;
    }
    if (nodes[node].second_child == 0) {
        const cq_triangle triangle = cq_mesh_triangle(tree->mesh, nodes[node].triangle);
        search->visit(search, nodes[node].triangle, &triangle);
        return;
    }
    const size_t children[2] = {node + 1, nodes[node].second_child};
    const double scores[2] = {score_of(search, nodes[children[0]].box),
                              score_of(search, nodes[children[1]].box)};
    const int first = scores[1] < scores[0];
    descend(tree, children[first], scores[first], search);
    descend(tree, children[1 - first], scores[1 - first], search);
}

void cq_triangle_tree_search(const cq_triangle_tree *tree, cq_triangle_search *search) {
    descend(tree, 0, score_of(search, tree->nodes[0].box), search);
}

static void lower_distance(cq_triangle_search *search, size_t index, const cq_triangle *triangle) {
    (void)index;
    const cq_vec point = search->near.low;
    search->limit = fmin(search->limit, cq_distance(point, cq_triangle_nearest(triangle, point)));
}

double cq_triangle_tree_distance(const cq_triangle_tree *tree, cq_vec point) {
    cq_triangle_search search = {lower_distance, INFINITY, {point, point}, NULL};
    cq_triangle_tree_search(tree, &search);
    return search.limit;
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
