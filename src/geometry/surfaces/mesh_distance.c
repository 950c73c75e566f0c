#include "geometry/surfaces/mesh_distance.h"

/* About the centre of the node's box. */
typedef struct cq_disc {
    cq_vec axis; /* unit */
    double low, high, radius;
} disc;

static double radial_part(cq_vec axis, cq_vec offset) {
    return cq_norm(cq_cross(axis, offset));
}

/* Round the triangles of the nodes from `first` to `end`. */
static disc disc_round(const cq_triangle_tree *tree, size_t first, size_t end, cq_vec axis) {
    const cq_box_node *nodes = tree->boxes.nodes;
    const cq_vec center = cq_box_center(nodes[first].box);
    disc made = {axis, INFINITY, -INFINITY, 0};
    for (const cq_box_node *node = nodes + first; node < nodes + end; node++) {
        for (size_t i = 0; i < 3 && node->second_child == 0; i++) {
            const cq_vec offset =
                cq_subtract(tree->mesh->vertices[tree->mesh->elements[3 * node->item + i]], center);
            const double height = cq_dot(axis, offset);
            const double radius = radial_part(axis, offset);
            made.low = height < made.low ? height : made.low;
            made.high = height > made.high ? height : made.high;
            made.radius = radius > made.radius ? radius : made.radius;
        }
    }
    return made;
}

/* Returns the sum of the node's normals, each turned to agree with the others. */
static cq_vec fill(const cq_mesh_discs *discs, size_t node, size_t end) {
    const cq_box_node *own = &discs->tree->boxes.nodes[node];
    cq_vec normal;
    if (own->second_child == 0) {
        normal = cq_mesh_normal(discs->tree->mesh, own->item);
    } else {
        const cq_vec first = fill(discs, node + 1, own->second_child);
        const cq_vec second = fill(discs, own->second_child, end);
        normal = cq_add(first, cq_scale(copysign(1, cq_dot(first, second)), second));
    }
    /* Any unit vector gives a true bound. */
    const bool measurable = isnormal(cq_dot(normal, normal));
    discs->items[node] =
        disc_round(discs->tree, node, end, measurable ? cq_unit(normal) : (cq_vec){0, 0, 1});
    return normal;
}

cq_status cq_mesh_discs_create(cq_pool *pool, const cq_triangle_tree *tree, cq_mesh_discs *discs,
                               cq_error *error) {
    discs->tree = tree;
    CQ_ALLOCATE(pool, discs->items, tree->boxes.node_count, error);
    fill(discs, 0, tree->boxes.node_count);
    return CQWAVE_OK;
}

typedef struct distance_search {
    cq_box_search search;
    const cq_mesh_discs *discs;
    double slack;
} distance_search;

static double gap_to_node(const cq_box_search *search, size_t node) {
    const distance_search *self = (const distance_search *)search;
    const cq_box box = self->discs->tree->boxes.nodes[node].box;
    const double to_box = cq_box_gap(search->near, box);
    if (to_box > search->limit) {
        return to_box;
    }
    const disc *round = &self->discs->items[node];
    const cq_vec offset = cq_subtract(search->near.low, cq_box_center(box));
    const double height = cq_dot(round->axis, offset);
    const double radius = radial_part(round->axis, offset);
    const double to_disc = cq_norm((cq_vec){cq_range_gap(height, height, round->low, round->high),
                                            cq_range_gap(radius, radius, 0, round->radius), 0}) -
                           self->slack;
    return to_disc > to_box ? to_disc : to_box;
}

static void lower_distance(cq_box_search *search, size_t item) {
    const cq_triangle triangle =
        cq_mesh_triangle(((distance_search *)search)->discs->tree->mesh, item);
    const cq_vec point = search->near.low;
    search->limit = fmin(search->limit, cq_distance(point, cq_triangle_nearest(&triangle, point)));
}

double cq_mesh_distance(const cq_mesh_discs *discs, cq_vec point) {
    const cq_box_tree *boxes = &discs->tree->boxes;
    distance_search nearest = {{lower_distance, INFINITY, {point, point}, gap_to_node},
                               discs,
                               cq_box_tree_slack(boxes) + 64 * DBL_EPSILON * cq_norm(point)};
    cq_box_tree_search(boxes, &nearest.search);
    return nearest.search.limit;
}
