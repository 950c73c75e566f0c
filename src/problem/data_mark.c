#include "problem/data_mark.h"

#include "base/hash.h"
#include "problem/data.h"

/* Nodes are closer than the discretisation's, so that a patch which it sees is seen here. Each has
 * its own times, so together they leave no gap in a run of more steps than one has times. */
enum { LEAST_NODES = 2048, NODES_PER_ROW = 4, LEAST_TIMES = 256, MOST_TIMES = 4096 };

/* Of the norm: above another machine's rounding, and under any change that a result would show. */
#define ROUNDING 1e-11

/* Knuth's linear congruential generator, in [0, 1). */
static double draw(uint64_t *state) {
    *state = *state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return ldexp((double)(*state >> 11), -53);
}

static void add_node(const cq_problem *problem, cq_vec node, uint64_t *state, cq_data_mark *mark) {
    const cq_own_data own = problem->own_data;
    const double point[3] = {node.x, node.y, node.z};
    const size_t count = cq_min(cq_max(2 * problem->time.steps, LEAST_TIMES), MOST_TIMES);
    const double offset = draw(state);
    double sum = 0;
    double squares = 0;
    for (size_t n = 0; n < count; n++) {
        const double time = mark->until * ((double)n + offset) / (double)count;
        const double given = own.function(point, time, own.context);
        /* The run refuses such a value, if it meets one at a point of its own. */
        const double value = isfinite(given) ? given : 0;
        sum += (2 * draw(state) - 1) * value;
        squares += value * value;
    }
    mark->sum += sum;
    mark->norm = hypot(mark->norm, sqrt(squares));
}

static cq_status take_mark(const cq_problem *problem, size_t node_count, double until,
                           cq_data_mark *mark, cq_error *error) {
    *mark = (cq_data_mark){.known = true};
    if (!problem->own_data.function) {
        return CQWAVE_OK;
    }
    CQ_SCRATCH(scratch);
    cq_boundary_node *nodes;
    uint64_t state = CQ_HASH_START;
    *mark = (cq_data_mark){true, node_count, .until = until};
    CQ_TRY(cq_spread_nodes(&scratch, &problem->scene, &node_count, &nodes, error));
    for (size_t i = 0; i < node_count; i++) {
        add_node(problem, nodes[i].point, &state, mark);
    }
    for (size_t i = 0; i < problem->scene.obstacle_count; i++) {
        const cq_obstacle *obstacle = &problem->scene.obstacles[i];
        for (size_t j = 0; j < obstacle->patch_count; j++) {
            add_node(problem, obstacle->patches[j].point, &state, mark);
        }
    }
    return CQWAVE_OK;
}

cq_status cq_mark_data(const cq_problem *problem, cq_space_sizes sizes, double horizon,
                       cq_data_mark *mark, cq_error *error) {
    size_t elements = 0;
    for (size_t i = 0; i < problem->scene.obstacle_count; i++) {
        elements += problem->scene.obstacles[i].shape->least_panels;
    }
    const size_t rows = cq_max(sizes.points, cq_max(sizes.panels, elements));
    /* As far as the survey looks, which takes in the window's taper. */
    return take_mark(problem, cq_max(NODES_PER_ROW * rows, LEAST_NODES), 2 * horizon, mark, error);
}

bool cq_marks_agree(cq_data_mark first, cq_data_mark second) {
    return !first.known || !second.known ||
           (first.node_count == second.node_count &&
            fabs(first.sum - second.sum) <= ROUNDING * first.norm);
}

cq_status cq_data_fit_mark(const cq_problem *problem, cq_data_mark stored, bool *fit,
                           cq_error *error) {
    cq_data_mark present;
    if (stored.node_count == 0) {
        *fit = !stored.known || !problem->own_data.function;
        return CQWAVE_OK;
    }
    CQ_TRY(take_mark(problem, stored.node_count, stored.until, &present, error));
    *fit = cq_marks_agree(stored, present);
    return CQWAVE_OK;
}
