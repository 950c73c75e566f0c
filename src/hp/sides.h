/* The smooth sides of a 2D scene, which high-order panels are cut from, and what the field does at
 * their ends. */
#pragma once

#include "geometry/curves/outline.h"
#include "problem/problem.h"

/* At a distance r the field has a part like strength r^exponent. In a wedge of angle w the exponent
 * is pi / w, and half of that between a soft wall and another. */
typedef struct cq_side_end {
    double exponent, strength;
    /* On an impedance the equation's adjoint has a field in the solid too, and so its wedge. */
    double adjoint_exponent, adjoint_strength;
    double bend_strength; /* of r^2 log r, where a curved wall meets anything */
    bool data_jump;       /* the prescribed field jumps here */
    double shortest;      /* panel that rounding can tell from its neighbours */
} cq_side_end;

typedef struct cq_hp_side {
    size_t obstacle;
    const cq_outline *outline;
    const cq_side *side;
    cq_site site;
    bool wet;
    cq_side_end ends[2];
} cq_hp_side;

typedef struct cq_hp_sides {
    size_t count;
    cq_hp_side *items;
} cq_hp_sides;

cq_status cq_hp_sides_create(cq_pool *pool, const cq_problem *problem, cq_hp_sides *sides,
                             cq_error *error);

/* The piece between two arc lengths, and how far it may be off the side. It is the chord if no
 * gentle piece follows the side. */
double cq_fit_side(const cq_hp_side *side, double from, double to, cq_piece *piece);

/* The relative error that the rounded ends of a panel of this length make at a receiver so far
 * from the side's end. It counts only on a singular end itself, unless the wall gives the value. */
double cq_kink_error(const cq_hp_side *side, size_t end, double length, cq_complex apart);

/* Bad input unless the panels cover each wet side in turn, as stored ones must. */
cq_status cq_check_graded_panels(cq_hp_sides sides, cq_graded_panels panels, cq_error *error);

/* The wave speed of the fluids on it. */
static inline double cq_slowest_beside(const cq_scene *scene, const cq_hp_side *side) {
    const cq_wall *wall = cq_wall_of(side->site);
    return fmin(scene->wave_speed, wall->kind == CQ_FLUID ? wall->wave_speed : INFINITY);
}

static inline bool cq_reaches_end(const cq_hp_side *side, cq_graded_panel panel, size_t end) {
    return end ? panel.to >= side->side->length : panel.from == 0;
}
