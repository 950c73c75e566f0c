/* Trees of clusters, and crosses against whole blocks. */
#include "check.h"

#include "lowrank/cross.h"

enum { SIDE = 14, COUNT = SIDE * SIDE };

/* Two folded sheets, one beyond the other. Each lies in the planes y = 0 and z = 0, the first share
 * of its points in one. */
typedef struct sheets {
    cq_vec points[2][COUNT], normals[COUNT];
} sheets;

static void fold(sheets *made, size_t in_first) {
    for (size_t i = 0; i < (size_t)2 * COUNT; i++) {
        const size_t row = i % COUNT / SIDE;
        const bool first = i % COUNT < in_first;
        const double across = 0.1 + (double)row / SIDE;
        made->points[i / COUNT][i % COUNT] =
            (cq_vec){(double)(i % SIDE) / SIDE + (i < COUNT ? 0 : 2), first ? 0 : across,
                     first ? across : 0};
        made->normals[i % COUNT] = (cq_vec){0, first, !first};
    }
}

/* The double layer, which vanishes between the parts that share a plane. */
static cq_complex entry(const sheets *of, size_t row, size_t column) {
    const cq_complex k = 0.5 + 6 * I;
    const cq_vec between = cq_subtract(of->points[0][row], of->points[1][column]);
    const double r = cq_norm(between);
    return cq_dot(between, of->normals[column]) * (1 + k * r) * cexp(-k * r) / (r * r * r);
}

static cq_status line_of(void *context, int side, size_t index, double *line, cq_error *message) {
    for (size_t i = 0; i < cq_divide_up(COUNT, CQ_CLUSTER_GRAIN) * CQ_CLUSTER_GRAIN; i++) {
        cq_line_set(line, i,
                    i >= COUNT        ? 0
                    : side == CQ_ROWS ? entry(context, index, i)
                                      : entry(context, i, index));
    }
    return CQWAVE_OK;
}

static double error_of(const sheets *of, const cq_crosses *crosses) {
    double norm = 0;
    double difference = 0;
    for (size_t i = 0; i < (size_t)COUNT * COUNT; i++) {
        cq_complex rest = entry(of, i / COUNT, i % COUNT);
        norm = hypot(norm, cabs(rest));
        for (size_t k = 0; k < crosses->factors[0].count; k++) {
            rest -= cq_lines_entry(crosses->factors[CQ_ROWS], k, i / COUNT) *
                    cq_lines_entry(crosses->factors[CQ_COLUMNS], k, i % COUNT);
        }
        difference = hypot(difference, cabs(rest));
    }
    return norm > 0 ? difference / norm : difference;
}

static void a_double_layer_on_flat_faces_loses_no_part(void **state) {
    CQ_SCRATCH(pool);
    static sheets folded;
    const size_t shares[] = {0, 3, COUNT / 2, COUNT - 1};
    const cq_cluster cluster = {0, cq_divide_up(COUNT, CQ_CLUSTER_GRAIN) * CQ_CLUSTER_GRAIN, COUNT};
    cq_cross_work *work;
    assert_ok(cq_cross_work_create(&pool, &work, &error));
    for (size_t i = 0; i < 2 * CQ_COUNT_OF(shares); i++) {
        const double accuracy = i % 2 ? 1e-3 : 1e-8;
        cq_cross_block block = {{&cluster, &cluster}, line_of, &folded, accuracy, 0, COUNT / 2};
        cq_crosses crosses;
        fold(&folded, shares[i / 2]);
        assert_ok(cq_cross_approximate(work, &block, &crosses, &error));
        assert_true(crosses.converged);
        assert_below(error_of(&folded, &crosses), 3 * accuracy);
        block.most_rank = 1;
        assert_ok(cq_cross_approximate(work, &block, &crosses, &error));
        assert_true(crosses.converged == (shares[i / 2] == 0));
    }
}

static void assert_holds(const cq_cluster_tree *tree, const cq_cluster *cluster,
                         const cq_box *boxes, const size_t *kinds) {
    size_t count = 0;
    assert_int_equal(cluster->count % CQ_CLUSTER_GRAIN, 0);
    for (size_t place = cluster->first; place < cluster->first + cluster->count; place++) {
        const size_t item = tree->items[place];
        if (item != CQ_NO_ITEM) {
            assert_true(cq_box_gap(cluster->box, boxes[item]) == 0);
            assert_true(cluster->kind == CQ_MIXED_KINDS ||
                        (cluster->kind == kinds[item] && place == cluster->first + count));
            count++;
        }
    }
    assert_int_equal(count, cluster->item_count);
    assert_true(cluster->children[0] || cluster->count <= (size_t)2 * CQ_CLUSTER_GRAIN);
    for (int i = 0; i < 2 && cluster->children[0]; i++) {
        assert_holds(tree, cluster->children[i], boxes, kinds);
    }
}

/* The points crowd geometrically, and the last ones coincide. */
static void a_tree_holds_each_item_once_and_parts_the_kinds(void **state) {
    enum { ITEMS = 1500 };
    static cq_box boxes[ITEMS];
    static size_t kinds[ITEMS];
    CQ_SCRATCH(pool);
    for (size_t i = 0; i < ITEMS; i++) {
        const cq_vec point = cq_scale(pow(0.5, (double)i), (cq_vec){cos((double)i), 1, 0});
        boxes[i] = (cq_box){point, point};
        kinds[i] = i == 7 ? 1000 : i % 5 == 0;
    }
    cq_cluster_tree tree;
    bool seen[ITEMS] = {0};
    assert_ok(cq_cluster_tree_create(&pool, ITEMS, boxes, kinds, (size_t)2 * CQ_CLUSTER_GRAIN,
                                     &tree, &error));
    assert_int_equal(tree.root->item_count, ITEMS);
    assert_holds(&tree, tree.root, boxes, kinds);
    for (size_t place = 0; place < tree.root->count; place++) {
        if (tree.items[place] != CQ_NO_ITEM) {
            assert_false(seen[tree.items[place]]);
            seen[tree.items[place]] = true;
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_double_layer_on_flat_faces_loses_no_part),
        cmocka_unit_test(a_tree_holds_each_item_once_and_parts_the_kinds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
