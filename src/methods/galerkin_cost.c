#include "methods/galerkin_cost.h"

#include "problem/sites.h"

/* By dimension and wall, fitted to docs/performance.md and docs/meshes.md. */
static const struct wall_cost {
    double unknowns, pair_seconds, layers;
} COSTS[4][4] = {[2] = {[CQ_SOFT] = {1, 7e-8, 1},
                        [CQ_HARD] = {1, 7e-8, 1},
                        [CQ_IMPEDANCE] = {1, 1.4e-7, 2},
                        [CQ_FLUID] = {2, 2.8e-7, 4}},
                 [3] = {[CQ_SOFT] = {1, 7e-8, 1},
                        [CQ_HARD] = {0.5, 4e-8, 1},
                        [CQ_IMPEDANCE] = {0.5, 1.2e-7, 2},
                        [CQ_FLUID] = {1.5, 3e-7, 4}}};

#define NEAR_SECONDS 6e-5  /* for a panel's near pairs */
#define LU_SECONDS 5.5e-11 /* times the cube of the unknowns */

/* By dimension, for a soft wall. */
static const struct compression {
    double seconds, panels; /* a solve takes this long on so many, */
    double order;           /* and grows as this power of them */
    double setup;           /* for each panel, once */
    double most;            /* panels in about 1 GB */
} COMPRESSION[] = {[2] = {1, 10000, 1.15, 0, 100000}, [3] = {1, 20000, 1.2, 4e-4, 40000}};

/* For each layer, triangle and solve, if an impedance keeps them from being interpolated. */
#define CORRECTION_SECONDS 1.1e-4

/* Hats on triangles cost so much more without their far rule. */
#define EXACT_OVER_RULE 14.0

/* Seconds a solve. A dense one makes no error of its own, so it is kept unless so much is saved.
 * A modified scheme would give way to exact delays, so the paper's sizes stay dense for it. */
#define LEAST_SAVING 0.2
#define LEAST_SAVING_IF_MODIFIED 2.0

static void add_site(const cq_scene *scene, cq_site site, cq_galerkin_cost *sum) {
    const double measure = cq_site_measure(site);
    const cq_wall_kind kind = cq_wall_of(site)->kind;
    const struct wall_cost cost = COSTS[scene->dimension][kind];
    const bool two_sided = kind == CQ_IMPEDANCE && !site.obstacle->shape->closed;
    sum->unknowns += measure * cost.unknowns * (two_sided ? 2 : 1);
    const double copies = scene->ground == CQ_NO_GROUND ? 1 : 2;
    sum->pair_seconds += measure * cost.pair_seconds * copies;
    sum->layers += measure * cost.layers * copies;
    sum->has_poles |= cq_wall_has_poles(cq_wall_of(site));
}

cq_galerkin_cost cq_galerkin_cost_of(const cq_scene *scene, cq_solver_choice solver) {
    cq_galerkin_cost sum = {0};
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        for (size_t j = 0; j < cq_site_count(&scene->obstacles[i]); j++) {
            add_site(scene, cq_site_at(&scene->obstacles[i], j), &sum);
        }
    }
    const double measure = cq_scene_measure(scene);
    return (cq_galerkin_cost){sum.unknowns / measure,
                              sum.pair_seconds / measure,
                              sum.layers / measure,
                              scene->dimension,
                              solver,
                              sum.has_poles};
}

static double dense_seconds(cq_galerkin_cost cost, double solves, double panels) {
    return solves * (panels * (NEAR_SECONDS + panels * cost.pair_seconds) +
                     LU_SECONDS * pow(cost.unknowns * panels, 3));
}

static double compressed_seconds(cq_galerkin_cost cost, double solves, double panels) {
    const struct compression *typical = &COMPRESSION[cost.dimension];
    const double each =
        cost.layers * typical->seconds * pow(panels / typical->panels, typical->order) +
        (cost.has_poles && cost.dimension == 3 ? CORRECTION_SECONDS * cost.layers * panels : 0);
    return solves * (each + (cost.solver == CQ_SOLVER_OPEN ? LEAST_SAVING : 0)) +
           panels * typical->setup;
}

double cq_galerkin_seconds(cq_galerkin_cost cost, double solves, double panels) {
    return fmin(cost.solver == CQ_COMPRESSED ? INFINITY : dense_seconds(cost, solves, panels),
                cost.solver == CQ_DENSE ? INFINITY : compressed_seconds(cost, solves, panels));
}

double cq_galerkin_affordable(cq_galerkin_cost cost, double solves, double seconds) {
    const double fine_step = 1.02;
    double panels = 1;
    while (cq_galerkin_seconds(cost, solves, fine_step * panels) <= seconds) {
        panels *= fine_step;
    }
    return floor(panels);
}

double cq_galerkin_compressible(cq_galerkin_cost cost, double solves, double seconds) {
    if (cost.solver == CQ_DENSE) {
        return 0;
    }
    cost.solver = CQ_COMPRESSED;
    return fmin(cq_galerkin_affordable(cost, solves, seconds),
                floor(COMPRESSION[cost.dimension].most / cost.layers));
}

bool cq_galerkin_compression_pays(const cq_problem *problem, cq_space_sizes sizes, size_t solves,
                                  bool exact_entries) {
    const cq_scene *scene = &problem->scene;
    cq_galerkin_cost cost = cq_galerkin_cost_of(scene, CQ_COMPRESSED);
    if (exact_entries && scene->dimension == 3 && !cq_scene_is_soft(scene)) {
        cost.layers *= EXACT_OVER_RULE;
        cost.has_poles = false; /* there are no corrections */
    }
    if (sizes.high_order.count > 0 && problem->time.tolerance < CQ_FINEST_COMPRESSED) {
        return false;
    }
    if (sizes.high_order.count > 0) {
        /* A row of a cross takes the whole of each pair of panels. */
        cost.layers *= (double)cq_function_count(sizes.high_order) / (double)sizes.high_order.count;
    }
    size_t own = 0;
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        own += scene->obstacles[i].shape->least_panels;
    }
    const double panels = (double)(sizes.high_order.count > 0 ? cq_function_count(sizes.high_order)
                                                              : cq_max(sizes.panels, own));
    const double saving = cq_is_shifted(&problem->time) ? LEAST_SAVING_IF_MODIFIED : LEAST_SAVING;
    return compressed_seconds(cost, (double)solves, panels) + (double)solves * saving <
           dense_seconds(cost, (double)solves, panels);
}
