#include "time/accuracy.h"

/* The field's error at an observer over a solve's accuracy; calibrated against dense runs. */
#define NOISE_SHARE 0.3

/* A coarser solve saves little, and its error no longer falls with its accuracy. */
#define COARSEST 1e-2

enum { SPREADING_ROUNDS = 8 }; /* each stays within what is allowed, and few change anything */

static double noise_per_accuracy(const cq_plan *plan, size_t solve, double size,
                                 int64_t last_step) {
    const double steps = (double)(last_step - plan->layout.first_step);
    return NOISE_SHARE * exp(-plan->layout.log_radius * steps) * cq_plan_mirrors(plan, solve) *
           size;
}

double cq_solve_noise(const cq_plan *plan, size_t solve, double size, int64_t last_step) {
    return plan->layout.accuracies[solve] * noise_per_accuracy(plan, solve, size, last_step);
}

double cq_plan_noise(const cq_plan *plan, const double *sizes, int64_t last_step) {
    double noise = 0;
    for (size_t solve = 0; solve < plan->layout.solve_count; solve++) {
        noise = hypot(noise, cq_solve_noise(plan, solve, sizes[solve], last_step));
    }
    return noise;
}

/* A digit costs every solve about the same, so all get an equal share of the error. Those in the
 * tail cannot use theirs up, and leave the rest to the others. */
void cq_plan_spread_noise(const cq_plan *plan, const double *sizes, int64_t last_step,
                          double allowed, double finest, double *accuracies) {
    const size_t count = plan->layout.solve_count;
    double share = 0;
    for (int pass = 0; pass < SPREADING_ROUNDS; pass++) {
        double left = 1;
        double takers = 0;
        for (size_t solve = 0; solve < count; solve++) {
            const double most =
                COARSEST * noise_per_accuracy(plan, solve, sizes[solve], last_step) / allowed;
            left -= most < share ? most * most : 0;
            takers += most >= share;
        }
        share = takers > 0 ? sqrt(fmax(left, 0) / takers) : share;
    }
    for (size_t solve = 0; solve < count; solve++) {
        const double noise = noise_per_accuracy(plan, solve, sizes[solve], last_step);
        accuracies[solve] = cq_clamp(share * allowed / fmax(noise, DBL_MIN), finest, COARSEST);
    }
}
