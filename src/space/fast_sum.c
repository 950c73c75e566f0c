#include "space/fast_sum.h"

#include <stdlib.h>

enum { LEAF_PANELS = 128 };

/* No search for equivalents ends with fewer than the first. If fewer than the second would pay,
 * halving lowers what pays as fast as what is needed. */
enum { FEWEST_EQUIVALENTS = 24 };
static const size_t FEWEST_FOR_HALVING[] = {[2] = 40, [3] = 96};

/* In a cluster's diagonals: how far from its box a target is apart, and how far candidates stray
 * from its panels, so that monopoles can make up dipoles. The diagonal counts up to so many radians
 * there. All were found by trial. */
#define APART 0.3
#define STRAY 0.05
#define STRAY_RADIANS 10.0

/* A search for k equivalents costs k (600 + 15 k) values of the kernel, as measured. It is counted
 * three times, since it may fail. */
#define PICKING_COST 1800.0
#define UPDATING_COST 45.0

/* In the accuracy: to what the kernel is matched at first, and the error that the last picks may
 * show at a target. By trial, the sum then errs by under half the accuracy. */
#define FIRST_MATCH 0.15
#define MOST_DOUBT 2.0

/* Likewise: the decay over a cluster from which the accuracy is made finer, and by how much at
 * most. */
#define MILD_DECAY 2.0
#define MOST_MARGIN 20.0

/* Decays over a span and over a panel, beyond which samples and candidates miss where the kernel
 * peaks. */
#define MOST_SPAN_DECAY 150.0
#define MOST_PANEL_DECAY 10.0

/* Of the whole field: a fainter cluster's needs no more digits than such a one. */
#define FAINT 0.1

typedef struct descent {
    const cq_fast_sum *sum;
    cq_equivalents *equivalents;
    cq_complex *values;
    double least_size;
    double least_failed, most_found; /* spans; beyond both, no search is begun */
} descent;

typedef struct target_list {
    size_t count;
    cq_target *items;
} target_list;

cq_status cq_panel_tree_create(cq_pool *pool, int dimension, size_t count, const cq_box *boxes,
                               const double *reaches, cq_panel_tree *tree, cq_error *error) {
    *tree = (cq_panel_tree){dimension, .boxes = boxes, .reaches = reaches};
    return cq_cluster_tree_create(pool, count, boxes, NULL, LEAF_PANELS, &tree->clusters, error);
}

static const size_t *panels_of(const cq_panel_tree *tree, const cq_cluster *cluster) {
    return tree->clusters.items + cluster->first;
}

static void find_exactly(const cq_fast_sum *sum, const cq_cluster *cluster, target_list targets,
                         cq_complex *field) {
    sum->exact(sum->context, cluster->item_count, panels_of(sum->tree, cluster), targets.count,
               targets.items, field);
}

static void add_exactly(const descent *state, const cq_cluster *cluster, target_list targets) {
    for (size_t first = 0; first < targets.count; first += CQ_MOST_EXACT) {
        const target_list part = {cq_min(CQ_MOST_EXACT, targets.count - first),
                                  targets.items + first};
        cq_complex field[CQ_MOST_EXACT];
        find_exactly(state->sum, cluster, part, field);
        for (size_t i = 0; i < part.count; i++) {
            state->values[part.items[i].index] += field[i];
        }
    }
}

/* The n-th of a sequence that fills the cube from -1 to 1 evenly: its steps are the powers of 1 / x
 * for x^4 = x + 1. */
static cq_vec scattered(size_t n) {
    const cq_vec turns = cq_scale((double)n, (cq_vec){0.8191725134, 0.6710436067, 0.5497004779});
    return (cq_vec){2 * (turns.x - floor(turns.x)) - 1, 2 * (turns.y - floor(turns.y)) - 1,
                    2 * (turns.z - floor(turns.z)) - 1};
}

/* By the clusters' sizes and not their counts, so that a graded mesh is covered evenly. */
static void place_candidates(const cq_panel_tree *tree, const cq_cluster *cluster, double stray,
                             size_t first, size_t count, cq_vec *candidates) {
    if (cluster->children[0] && count > 1) {
        const double one = pow(cq_box_diagonal(cluster->children[0]->box), tree->dimension - 1);
        const double other = pow(cq_box_diagonal(cluster->children[1]->box), tree->dimension - 1);
        const size_t cut =
            (size_t)cq_clamp(round((double)count * one / (one + other)), 1, (double)count - 1);
        place_candidates(tree, cluster->children[0], stray, first, cut, candidates);
        place_candidates(tree, cluster->children[1], stray, first + cut, count - cut, candidates);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        const size_t place = (2 * i + 1) * cluster->item_count / (2 * count);
        const cq_box box = tree->boxes[panels_of(tree, cluster)[place]];
        const cq_vec way = scattered(first + i);
        const cq_vec half = cq_scale(0.5, cq_subtract(box.high, box.low));
        const cq_vec offset = {way.x * (half.x + stray), way.y * (half.y + stray),
                               tree->dimension == 3 ? way.z * (half.z + stray) : 0};
        candidates[first + i] = cq_add(cq_add(box.low, half), offset);
    }
}

/* Beyond so many, the exact sum is cheaper. */
static size_t most_equivalents(const cq_fast_sum *sum, const cq_cluster *cluster, size_t count) {
    const double at_target = sum->panel_cost * (double)cluster->item_count;
    const double linear = at_target + (double)count + PICKING_COST;
    const double root = sqrt(linear * linear + 4 * UPDATING_COST * at_target * (double)count);
    return (size_t)fmin((root - linear) / (2 * UPDATING_COST), CQ_MOST_EQUIVALENTS);
}

/* The n-th of some that are spread over the list. */
static cq_target drawn_from(target_list targets, size_t n) {
    return targets.items[(size_t)((scattered(n).x + 1) / 2 * (double)targets.count)];
}

/* The cluster's size times the angle that the targets take up. The equivalents grow with it. */
static double span_of(const cq_fast_sum *sum, const cq_cluster *cluster, target_list targets) {
    enum { DRAWN = 64 };
    const cq_vec center = cq_scale(0.5, cq_add(cluster->box.low, cluster->box.high));
    cq_box box = cq_box_empty();
    for (size_t i = 0; i < DRAWN; i++) {
        const cq_vec at = drawn_from(targets, i).at;
        box = cq_box_include(box, sum->far ? at : cq_unit(cq_subtract(at, center)));
    }
    return cq_box_diagonal(box) * cq_box_diagonal(cluster->box);
}

/* Under strong damping each pick tells only of its own surroundings, so the last few may understate
 * the error. */
static double accuracy_for(const cq_fast_sum *sum, const cq_cluster *cluster) {
    const double decay = creal(cq_kernel_wavenumber(sum->kernel)) * cq_box_diagonal(cluster->box);
    return sum->accuracy / cq_clamp(decay / MILD_DECAY, 1, MOST_MARGIN);
}

/* Matches the cluster's field at the picks, and picks more while it is missed. */
static bool match_field(const descent *state, const cq_cluster *cluster) {
    const cq_fast_sum *sum = state->sum;
    const double accuracy = accuracy_for(sum, cluster);
    double of_kernel = FIRST_MATCH * accuracy;
    do {
        cq_target wanted[CQ_MOST_EQUIVALENTS];
        cq_complex field[CQ_MOST_EQUIVALENTS];
        const size_t count = cq_equivalents_wanted(state->equivalents, wanted);
        find_exactly(sum, cluster, (target_list){count, wanted}, field);
        const double miss = cq_equivalents_match(state->equivalents, field, state->least_size);
        if (miss <= accuracy) {
            return true;
        }
        of_kernel *= accuracy / miss;
    } while (cq_equivalents_pick(state->equivalents, of_kernel, CQ_MOST_EQUIVALENTS));
    return false;
}

static bool find_equivalents(descent *state, const cq_cluster *cluster, target_list targets,
                             size_t most) {
    const cq_fast_sum *sum = state->sum;
    const double span = span_of(sum, cluster, targets);
    const double damping = creal(cq_kernel_wavenumber(sum->kernel));
    if (span >= fmax(state->least_failed, state->most_found) || damping * span > MOST_SPAN_DECAY ||
        damping * cluster->item_size > MOST_PANEL_DECAY) {
        return false;
    }
    const double stray = STRAY * fmin(cq_box_diagonal(cluster->box),
                                      STRAY_RADIANS / cabs(cq_kernel_wavenumber(sum->kernel)));
    cq_vec candidates[CQ_CANDIDATES];
    place_candidates(sum->tree, cluster, stray, 0, CQ_CANDIDATES, candidates);
    cq_equivalents_start(state->equivalents, candidates, targets.count, targets.items);
    /* An eighth is kept back for the field's own needs. */
    if (cq_equivalents_pick(state->equivalents, FIRST_MATCH * accuracy_for(sum, cluster),
                            most - most / 8)) {
        state->most_found = fmax(state->most_found, span);
        return match_field(state, cluster);
    }
    if (most == CQ_MOST_EQUIVALENTS) {
        state->least_failed = fmin(state->least_failed, span);
    }
    return false;
}

/* Moves the targets whose `key` is under the bound to the front, and returns their number. */
static size_t part_targets(target_list targets, double (*key)(cq_box, cq_vec), cq_box box,
                           double bound) {
    size_t count = 0;
    for (size_t i = 0; i < targets.count; i++) {
        const cq_target target = targets.items[i];
        if (key(box, target.at) < bound) {
            targets.items[i] = targets.items[count];
            targets.items[count++] = target;
        }
    }
    return count;
}

static double gap_from(cq_box box, cq_vec point) {
    return cq_box_gap(box, (cq_box){point, point});
}

static double past_middle(cq_box box, cq_vec point) {
    return cq_dot(cq_box_longest_axis(box), cq_subtract(point, cq_box_center(box)));
}

static size_t halve(target_list targets) {
    cq_box box = cq_box_empty();
    for (size_t i = 0; i < targets.count; i++) {
        box = cq_box_include(box, targets.items[i].at);
    }
    return part_targets(targets, past_middle, box, 0);
}

/* Halving one side makes the other's work twice over, so the dearer side is halved. */
static void add_apart(descent *state, const cq_cluster *cluster, target_list targets) {
    const cq_fast_sum *sum = state->sum;
    const size_t most = most_equivalents(sum, cluster, targets.count);
    if (most >= FEWEST_EQUIVALENTS && find_equivalents(state, cluster, targets, most)) {
        const target_list left = {cq_equivalents_add(state->equivalents,
                                                     MOST_DOUBT * accuracy_for(sum, cluster),
                                                     targets.count, targets.items, state->values),
                                  targets.items};
        if (2 * left.count < targets.count) {
            add_apart(state, cluster, left);
        } else {
            add_exactly(state, cluster, left);
        }
    } else if (most < FEWEST_FOR_HALVING[sum->tree->dimension]) {
        add_exactly(state, cluster, targets);
    } else if (cluster->children[0] &&
               sum->panel_cost * (double)cluster->item_count > (double)targets.count) {
        add_apart(state, cluster->children[0], targets);
        add_apart(state, cluster->children[1], targets);
    } else {
        const target_list first = {halve(targets), targets.items};
        const target_list second = {targets.count - first.count, targets.items + first.count};
        if (first.count > 0 && second.count > 0) {
            add_apart(state, cluster, first);
            add_apart(state, cluster, second);
        } else {
            add_exactly(state, cluster, targets);
        }
    }
}

static void descend(descent *state, const cq_cluster *cluster, target_list targets) {
    const cq_panel_tree *tree = state->sum->tree;
    if (most_equivalents(state->sum, cluster, targets.count) < FEWEST_EQUIVALENTS) {
        add_exactly(state, cluster, targets);
        return;
    }
    double reach = APART * cq_box_diagonal(cluster->box);
    for (size_t i = 0; i < cluster->item_count; i++) {
        reach = fmax(reach, tree->reaches[panels_of(tree, cluster)[i]]);
    }
    const target_list near = {part_targets(targets, gap_from, cluster->box, reach), targets.items};
    add_apart(state, cluster,
              (target_list){targets.count - near.count, targets.items + near.count});
    if (cluster->children[0]) {
        descend(state, cluster->children[0], near);
        descend(state, cluster->children[1], near);
    } else {
        add_exactly(state, cluster, near);
    }
}

static int by_size(const void *first, const void *second) {
    const double a = cabs(*(const cq_complex *)first);
    const double b = cabs(*(const cq_complex *)second);
    return (a > b) - (a < b);
}

/* The median at a few targets. */
static double typical_size(const cq_fast_sum *sum, target_list targets) {
    enum { COUNT = 5 };
    cq_target some[COUNT];
    cq_complex field[COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        some[i] = drawn_from(targets, i + 1);
    }
    find_exactly(sum, sum->tree->clusters.root, (target_list){COUNT, some}, field);
    qsort(field, COUNT, sizeof *field, by_size);
    return cabs(field[COUNT / 2]);
}

cq_status cq_fast_sum_add(const cq_fast_sum *sum, size_t count, cq_target *targets,
                          cq_complex *values, cq_error *error) {
    CQ_SCRATCH(scratch);
    const target_list all = {count, targets};
    descent state = {sum, .values = values, .least_size = FAINT * typical_size(sum, all),
                     .least_failed = INFINITY};
    CQ_TRY(cq_equivalents_create(&scratch, sum->kernel, sum->far, &state.equivalents, error));
    (sum->far ? add_apart : descend)(&state, sum->tree->clusters.root, all);
    return CQWAVE_OK;
}
