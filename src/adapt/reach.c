#include "adapt/reach.h"

cq_status cq_mean_defect(const cq_discretisation *run, double *defect, cq_error *error) {
    CQ_SCRATCH(scratch);
    const cq_operator *matrix = run->equation->matrix;
    double *amplitudes;
    CQ_ALLOCATE(&scratch, amplitudes, run->plan.layout.solve_count, error);
    CQ_TRY(cq_plan_amplitudes(&run->plan, &run->excitation->survey, amplitudes, error));
    double sum = 0;
    double weights = DBL_MIN;
    for (size_t solve = 0; matrix->far_defect && solve < run->plan.layout.solve_count; solve++) {
        const cq_complex s = cq_plan_frequency(&run->plan, solve).s;
        const double weight = amplitudes[solve] * cq_resonance_gain(run->demands.room, s);
        sum += weight * matrix->far_defect(matrix, s);
        weights += weight;
    }
    *defect = sum / weights;
    return CQWAVE_OK;
}

double cq_reach_for(const cq_plan *plan, double defect, double allowed) {
    for (size_t solve = 0; solve < plan->layout.solve_count; solve++) {
        const cq_frequency at = cq_plan_frequency(plan, solve);
        if (at.shift_step > 0 || at.accuracy < CQ_FINEST_BY_RULE) {
            return 0;
        }
    }
    const double reach = pow(defect / allowed, 1 / CQ_RULE_ORDER);
    return defect > 0 && reach <= CQ_MOST_REACH ? fmax(reach, CQ_LEAST_REACH) : 0;
}

double cq_rule_error(const cq_plan *plan, double defect) {
    return plan->layout.reach > 0 ? defect / pow(plan->layout.reach, CQ_RULE_ORDER) : 0;
}
