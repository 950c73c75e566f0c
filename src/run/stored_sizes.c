#include "run/stored_sizes.h"

cq_status cq_check_stored_solver(const cq_problem *problem, const char *path, cq_solver_choice used,
                                 cq_error *error) {
    if (problem->sizes.solver == CQ_SOLVER_OPEN || problem->sizes.solver == used) {
        return CQWAVE_OK;
    }
    cq_error_set(error,
                 "the densities of %s come from solver = %s, and mean nothing to the other; leave "
                 "the key out, or run afresh with --force and without --resume",
                 path, cq_solver_name(used));
    return cq_problem_blame(problem, "space", "solver", CQWAVE_BAD_INPUT, error);
}

/* A count without an order asks for the lowest. */
static bool panels_fit(cq_space_sizes asked, cq_space_sizes used) {
    if (asked.order > 0) {
        return asked.order == used.order && (!asked.panels || asked.panels == used.asked_panels);
    }
    const bool lowest = asked.order_given || asked.panels;
    return !(lowest && used.high_order.count > 0) && (!asked.panels || asked.panels == used.panels);
}

bool cq_sizes_fit(cq_space_sizes asked, cq_space_sizes used) {
    return (!asked.points || asked.points == used.points) &&
           (!asked.sources || asked.sources == used.sources) &&
           (asked.source_radius == 0 || asked.source_radius == used.source_radius) &&
           panels_fit(asked, used) &&
           (asked.solver == CQ_SOLVER_OPEN || asked.solver == used.solver);
}

bool cq_sizes_agree(cq_space_sizes first, cq_space_sizes second) {
    return first.points == second.points && first.sources == second.sources &&
           first.source_radius == second.source_radius && first.panels == second.panels &&
           first.high_order.count == second.high_order.count && first.order == second.order &&
           first.solver == second.solver;
}
