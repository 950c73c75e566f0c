#include "methods/rivalry.h"

#include "geometry/curves/outline.h"
#include "methods/galerkin_cost.h"
#include "mfs/layout.h"

/* At the lowest order, so many panels to a radian of the wave and to a full turn of the wall serve
 * for this target of MFS, and the error falls with the cube of their number. */
#define PANELS_PER_RADIAN 2.0
#define PANELS_PER_TURN 32.0
#define THEIR_TARGET 2.5e-4

/* MFS aims further below the scheme's error than those panels do, so they must save much. */
#define LOWEST_ORDER_HANDICAP 2.0

/* At high order, for each digit. */
#define UNKNOWNS_PER_TURN 15.0
#define UNKNOWNS_PER_RADIAN 0.04
#define UNKNOWNS_TO_RESOLVE 0.4 /* a radian, whatever the digits */
#define HIGH_ORDER_SECONDS 6e-5 /* for each unknown, */
#define PAIR_SECONDS 1e-7       /* for each pair of them, */
#define LU_SECONDS 5.5e-11      /* and times their cube */
#define TRIAL_SOLVES 20.0

#define NO_WAIT 1.5 /* seconds; a shorter run is not worth another search */

/* In full turns, either way. */
static double turning_of(const cq_shape *shape) {
    const cq_outline *outline = cq_outline_of(shape);
    double radians = 0;
    for (size_t i = 0; i < outline->piece_count; i++) {
        const cq_piece *piece = &outline->pieces[i];
        radians += fabs(cq_plane_angle(cq_piece_secant(piece, 0, 0), cq_piece_secant(piece, 1, 1)));
    }
    return radians / (2 * M_PI);
}

static double lowest_order_seconds(const cq_size_search *search, double length, double turns) {
    const cq_scene *scene = &search->problem->scene;
    const double radians = length * search->typical_frequency / scene->wave_speed;
    const double panels = (PANELS_PER_RADIAN * radians + PANELS_PER_TURN * turns) *
                          fmax(cbrt(THEIR_TARGET / search->target), 1);
    return LOWEST_ORDER_HANDICAP * cq_galerkin_seconds(cq_galerkin_cost_of(scene, CQ_DENSE),
                                                       (double)search->solve_count, panels);
}

static double high_order_seconds(const cq_size_search *search, double length, double turns) {
    const cq_galerkin_cost cost = cq_galerkin_cost_of(&search->problem->scene, CQ_DENSE);
    const double digits = -log10(search->target);
    const double radians = length * search->top_wavenumber;
    const double each = UNKNOWNS_TO_RESOLVE * radians +
                        digits * (UNKNOWNS_PER_RADIAN * radians + UNKNOWNS_PER_TURN * turns);
    const double assembly = cost.layers * each * (HIGH_ORDER_SECONDS + PAIR_SECONDS * each);
    return ((double)search->solve_count + TRIAL_SOLVES) *
           (assembly + LU_SECONDS * pow(cost.unknowns * each, 3));
}

double cq_patience_for_mfs(const cq_size_search *search) {
    const cq_problem *problem = search->problem;
    if (!problem->method_open) {
        return INFINITY;
    }
    double length = 0;
    double turns = 0;
    for (size_t i = 0; i < problem->scene.obstacle_count; i++) {
        const cq_obstacle *obstacle = &problem->scene.obstacles[i];
        length += cq_mfs_acoustic_measure(&problem->scene, obstacle);
        turns += turning_of(obstacle->shape);
    }
    return fmax(NO_WAIT,
                (cq_allows_high_order(problem) ? high_order_seconds
                                               : lowest_order_seconds)(search, length, turns));
}
