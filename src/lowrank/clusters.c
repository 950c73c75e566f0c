#include "lowrank/clusters.h"

#include <stdlib.h>

/* A cut at a box's middle suits graded meshes. It leaves this share on either side, though, so that
 * the tree stays shallow. */
#define LEAST_SHARE 0.25

typedef struct member {
    size_t item, kind;
    cq_vec center;
    double key;
} member;

typedef struct builder {
    const cq_box *boxes;
    size_t leaf_size;
    cq_cluster *spare;
    size_t *items, place_count;
} builder;

static int by_key(const void *first, const void *second) {
    const member *a = first;
    const member *b = second;
    return a->key != b->key ? (a->key > b->key) - (a->key < b->key)
                            : (a->item > b->item) - (a->item < b->item);
}

/* The members are in the order of their kinds. Returns 0 if they have but one. */
static size_t cut_between_kinds(const member *members, size_t count) {
    const size_t middle = members[0].kind + (members[count - 1].kind - members[0].kind) / 2;
    size_t cut = 0;
    while (cut < count && members[cut].kind <= middle) {
        cut++;
    }
    return cut < count ? cut : 0;
}

static size_t cut_in_space(member *members, size_t count) {
    cq_box box = cq_box_empty();
    for (size_t i = 0; i < count; i++) {
        box = cq_box_include(box, members[i].center);
    }
    const cq_vec axis = cq_box_longest_axis(box);
    double below = 0;
    for (size_t i = 0; i < count; i++) {
        members[i].key = cq_dot(axis, members[i].center);
        below += members[i].key < cq_dot(axis, cq_box_center(box));
    }
    qsort(members, count, sizeof *members, by_key);
    below = cq_clamp(below, LEAST_SHARE * (double)count, (1 - LEAST_SHARE) * (double)count);
    const size_t grains = (size_t)round(below / CQ_CLUSTER_GRAIN);
    return CQ_CLUSTER_GRAIN * cq_min(cq_max(grains, 1), (count - 1) / CQ_CLUSTER_GRAIN);
}

static void fill_leaf(builder *state, const member *members, cq_cluster *leaf) {
    for (size_t i = 0; i < leaf->item_count; i++) {
        const cq_box box = state->boxes[members[i].item];
        leaf->box = cq_box_union(leaf->box, box);
        leaf->item_size = fmax(leaf->item_size, cq_box_diagonal(box));
        state->items[state->place_count++] = members[i].item;
    }
    while (state->place_count % CQ_CLUSTER_GRAIN != 0) {
        state->items[state->place_count++] = CQ_NO_ITEM;
    }
}

static const cq_cluster *build(builder *state, member *members, size_t count) {
    cq_cluster *made = state->spare++;
    size_t cut = cut_between_kinds(members, count);
    *made = (cq_cluster){state->place_count, .item_count = count,
                         .kind = cut > 0 ? CQ_MIXED_KINDS : members[0].kind, .box = cq_box_empty()};
    if (cut == 0 && count <= state->leaf_size) {
        fill_leaf(state, members, made);
    } else {
        cut = cut > 0 ? cut : cut_in_space(members, count);
        for (int side = 0; side < 2; side++) {
            const cq_cluster *child =
                side ? build(state, members + cut, count - cut) : build(state, members, cut);
            made->box = cq_box_union(made->box, child->box);
            made->item_size = fmax(made->item_size, child->item_size);
            made->children[side] = child;
        }
    }
    made->count = state->place_count - made->first;
    return made;
}

cq_status cq_cluster_tree_create(cq_pool *pool, size_t count, const cq_box *boxes,
                                 const size_t *kinds, size_t leaf_size, cq_cluster_tree *tree,
                                 cq_error *error) {
    CQ_SCRATCH(scratch);
    member *members;
    CQ_ALLOCATE(&scratch, members, count, error);
    for (size_t i = 0; i < count; i++) {
        const size_t kind = kinds ? kinds[i] : 0;
        members[i] = (member){i, kind, cq_box_center(boxes[i]), (double)kind};
    }
    qsort(members, count, sizeof *members, by_key);
    size_t grains = count / CQ_CLUSTER_GRAIN;
    for (size_t i = 0; i < count; i++) {
        grains += i == 0 || members[i].kind != members[i - 1].kind;
    }
    builder state = {boxes, .leaf_size = leaf_size};
    CQ_ALLOCATE(pool, state.spare, 2 * grains, error);
    CQ_ALLOCATE(pool, state.items, CQ_CLUSTER_GRAIN * grains, error);
    *tree = (cq_cluster_tree){build(&state, members, count), state.items};
    return CQWAVE_OK;
}
