#include "methods/rivalry.h"

#include "geometry/curves/outline.h"
#include "methods/galerkin_cost.h"
#include "mfs/layout.h"

/* These were fitted on disks, ellipses and stars, alone and in groups. */

/* At the lowest order, so many panels to a radian of the wave and to a full turn of the wall serve
 * for this target of MFS, and the error falls with the cube of their number. */
#define PANELS_PER_RADIAN 2.0
#define PANELS_PER_TURN 32.0
#define THEIR_TARGET 2.5e-4

/* High-order panels start from the outline's pieces, which follow its bends. */
static const struct need {
    double least, per_digit;
} FUNCTIONS_PER_PIECE = {2, 0.35}, FUNCTIONS_PER_RADIAN = {0.3, 0.04};

#define FUNCTION_SECONDS 3e-5 /* in a solve, for each layer of each function, */
#define PAIR_SECONDS 3e-8     /* and of each pair; */
#define LU_SECONDS 5.5e-11    /* times the cube of the unknowns */
#define TRIAL_SOLVES 20.0

/* On the predicted time, since a gap that holds the sources up takes more panels too. */
#define ALLOWANCE 2.0

#define NO_WAIT 1.5 /* seconds; a shorter run is not worth another search */

typedef struct walls {
    double length; /* stretched, as for the sources */
    double pieces;
    double turns; /* full ones, either way */
} walls;

static walls measure_walls(const cq_scene *scene) {
    walls all = {0};
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        const cq_outline *outline = cq_outline_of(scene->obstacles[i].shape);
        all.length += cq_mfs_acoustic_measure(scene, &scene->obstacles[i]);
        all.pieces += (double)outline->piece_count;
        for (size_t j = 0; j < outline->piece_count; j++) {
            const cq_piece *piece = &outline->pieces[j];
            all.turns +=
                fabs(cq_plane_angle(piece->terms[0], cq_piece_secant(piece, 1, 1))) / (2 * M_PI);
        }
    }
    return all;
}

static double lowest_order_seconds(const cq_size_search *search, walls all) {
    const cq_scene *scene = &search->problem->scene;
    const double radians = all.length * search->typical_frequency / scene->wave_speed;
    const double panels = (PANELS_PER_RADIAN * radians + PANELS_PER_TURN * all.turns) *
                          fmax(cbrt(THEIR_TARGET / search->target), 1);
    return cq_galerkin_seconds(cq_galerkin_cost_of(scene, CQ_DENSE), (double)search->solve_count,
                               panels);
}

static double need_at(struct need need, double target) {
    return need.least - need.per_digit * log10(target);
}

static double high_order_seconds(const cq_size_search *search, walls all) {
    const cq_galerkin_cost cost = cq_galerkin_cost_of(&search->problem->scene, CQ_DENSE);
    const double functions =
        all.pieces * need_at(FUNCTIONS_PER_PIECE, search->target) +
        all.length * search->top_wavenumber * need_at(FUNCTIONS_PER_RADIAN, search->target);
    const double assembly = cost.layers * functions * (FUNCTION_SECONDS + PAIR_SECONDS * functions);
    return ((double)search->solve_count + TRIAL_SOLVES) *
           (assembly + LU_SECONDS * pow(cost.unknowns * functions, 3));
}

double cq_patience_for_mfs(const cq_size_search *search) {
    const cq_problem *problem = search->problem;
    if (!problem->method_open) {
        return INFINITY;
    }
    const walls all = measure_walls(&problem->scene);
    const double seconds = cq_allows_high_order(problem) ? high_order_seconds(search, all)
                                                         : lowest_order_seconds(search, all);
    return fmax(ALLOWANCE * seconds, NO_WAIT);
}
