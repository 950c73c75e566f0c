#include "geometry/box_tree.h"

#include "geometry/indices.h"

typedef struct builder {
    const cq_box *boxes;
    const cq_vec *centers;
    cq_box_node *nodes;
} builder;

static cq_vec center_of(const builder *from, size_t item) {
    return from->centers ? from->centers[item] : cq_box_center(from->boxes[item]);
}

static void rank_along_longest_side(const builder *from, cq_ranked *leaves, size_t count) {
    cq_box around = cq_box_empty();
    for (size_t i = 0; i < count; i++) {
        const cq_vec center = center_of(from, leaves[i].index);
        around = cq_box_union(around, (cq_box){center, center});
    }
    const cq_vec size = cq_subtract(around.high, around.low);
    const bool along_x = size.x >= fmax(size.y, size.z);
    for (size_t i = 0; i < count; i++) {
        const cq_vec center = center_of(from, leaves[i].index);
        leaves[i].rank = along_x ? center.x : size.y >= size.z ? center.y : center.z;
    }
}

static void build(const builder *from, size_t node, cq_ranked *leaves, size_t count) {
    cq_box_node *nodes = from->nodes;
    if (count == 1) {
        nodes[node] = (cq_box_node){from->boxes[leaves[0].index], 0, leaves[0].index};
        return;
    }
    const size_t half = count / 2;
    const size_t second = node + 2 * half;
    rank_along_longest_side(from, leaves, count);
    cq_ranked_part(leaves, count, half);
    build(from, node + 1, leaves, half);
    build(from, second, leaves + half, count - half);
    nodes[node] = (cq_box_node){cq_box_union(nodes[node + 1].box, nodes[second].box), second, 0};
}

cq_status cq_box_tree_create(cq_pool *pool, size_t count, const cq_box *boxes,
                             const cq_vec *centers, cq_box_tree *tree, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_ranked *leaves;
    *tree = (cq_box_tree){0};
    if (count == 0) {
        return CQWAVE_OK;
    }
    tree->node_count = 2 * count - 1;
    CQ_ALLOCATE(&scratch, leaves, count, error);
    CQ_ALLOCATE(pool, tree->nodes, tree->node_count, error);
    for (size_t i = 0; i < count; i++) {
        leaves[i].index = i;
    }
    build(&(builder){boxes, centers, tree->nodes}, 0, leaves, count);
    return CQWAVE_OK;
}

static inline double score_of(const cq_box_node *nodes, size_t node, const cq_box_search *search) {
    return search->score ? search->score(search, node) : cq_box_gap(search->near, nodes[node].box);
}

static void descend(const cq_box_node *nodes, size_t node, cq_box_search *search) {
    if (nodes[node].second_child == 0) {
        search->visit(search, nodes[node].item);
        return;
    }
    const size_t children[2] = {node + 1, nodes[node].second_child};
    const double scores[2] = {score_of(nodes, children[0], search),
                              score_of(nodes, children[1], search)};
    const int first = scores[1] < scores[0];
    if (scores[first] <= search->limit) {
        descend(nodes, children[first], search);
    }
    if (scores[1 - first] <= search->limit) {
        descend(nodes, children[1 - first], search);
    }
}

void cq_box_tree_search(const cq_box_tree *tree, cq_box_search *search) {
    if (tree->node_count > 0 && score_of(tree->nodes, 0, search) <= search->limit) {
        descend(tree->nodes, 0, search);
    }
}

static double gap_within(const cq_box_node *nodes, size_t node, cq_box spot, double gap,
                         double least) {
    if (gap >= least || nodes[node].second_child == 0) {
        return gap < least ? gap : least;
    }
    const size_t children[2] = {node + 1, nodes[node].second_child};
    const double gaps[2] = {cq_box_gap(spot, nodes[children[0]].box),
                            cq_box_gap(spot, nodes[children[1]].box)};
    const int first = gaps[1] < gaps[0];
    least = gap_within(nodes, children[first], spot, gaps[first], least);
    return gap_within(nodes, children[1 - first], spot, gaps[1 - first], least);
}

double cq_box_tree_gap(const cq_box_tree *tree, cq_vec point) {
    const cq_box spot = {point, point};
    return tree->node_count == 0
               ? INFINITY
               : gap_within(tree->nodes, 0, spot, cq_box_gap(spot, tree->nodes[0].box), INFINITY);
}

double cq_box_tree_slack(const cq_box_tree *tree) {
    return tree->node_count == 0 ? 0
                                 : 1e-9 * cq_box_diagonal(tree->nodes[0].box) +
                                       64 * DBL_EPSILON * cq_box_reach(tree->nodes[0].box);
}
