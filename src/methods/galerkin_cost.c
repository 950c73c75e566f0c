#include "methods/galerkin_cost.h"

#include "problem/sites.h"

/* By dimension and wall, fitted to docs/performance.md and docs/meshes.md. */
static const cq_galerkin_cost COSTS[4][4] = {[2] = {[CQ_SOFT] = {1, 7e-8},
                                                    [CQ_HARD] = {1, 7e-8},
                                                    [CQ_IMPEDANCE] = {1, 1.4e-7},
                                                    [CQ_FLUID] = {2, 2.8e-7}},
                                             [3] = {[CQ_SOFT] = {1, 7e-8},
                                                    [CQ_HARD] = {0.5, 4e-8},
                                                    [CQ_IMPEDANCE] = {0.5, 1.2e-7},
                                                    [CQ_FLUID] = {1.5, 3e-7}}};

#define NEAR_SECONDS 6e-5  /* for a panel's near pairs */
#define LU_SECONDS 5.5e-11 /* times the cube of the unknowns */

static void add_site(const cq_scene *scene, cq_site site, cq_galerkin_cost *sum) {
    const double measure = cq_site_measure(site);
    const cq_wall_kind kind = cq_wall_of(site)->kind;
    const cq_galerkin_cost cost = COSTS[scene->dimension][kind];
    const bool two_sided = kind == CQ_IMPEDANCE && !site.obstacle->shape->closed;
    sum->unknowns += measure * cost.unknowns * (two_sided ? 2 : 1);
    sum->pair_seconds += measure * cost.pair_seconds * (scene->ground == CQ_NO_GROUND ? 1 : 2);
}

cq_galerkin_cost cq_galerkin_cost_of(const cq_scene *scene) {
    cq_galerkin_cost sum = {0};
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        for (size_t j = 0; j < cq_site_count(&scene->obstacles[i]); j++) {
            add_site(scene, cq_site_at(&scene->obstacles[i], j), &sum);
        }
    }
    const double measure = cq_scene_measure(scene);
    return (cq_galerkin_cost){sum.unknowns / measure, sum.pair_seconds / measure};
}

double cq_galerkin_seconds(cq_galerkin_cost cost, double panels) {
    return panels * (NEAR_SECONDS + panels * cost.pair_seconds) +
           LU_SECONDS * pow(cost.unknowns * panels, 3);
}

double cq_galerkin_affordable(cq_galerkin_cost cost, double solves, double seconds) {
    const double fine_step = 1.02;
    double panels = 1;
    while (solves * cq_galerkin_seconds(cost, fine_step * panels) <= seconds) {
        panels *= fine_step;
    }
    return floor(panels);
}
