/* The stages before any solve, on one process and without MPI. */
#pragma once

#include "decks.h"

#include "adapt/level.h"
#include "adapt/window.h"
#include "methods/discretisation.h"

#define SIZED "space.points=120\nspace.sources=60\nspace.source_radius=0.7\n"

static inline cq_excitation *excitation_of(cq_pool *pool, const cq_problem *problem) {
    static cq_excitation
        unread; /* a failed assertion does not return, but the analyser cannot tell */
    cq_excitation *made = cq_pool_allocate(pool, 1, sizeof *made, &error);
    assert_non_null(made);
    made = made ? made : &unread;
    assert_ok(cq_excitation_survey(pool, problem, made, &error));
    assert_ok(cq_profile_measure(&problem->time, problem->time.final, &made->survey, &made->profile,
                                 &error));
    assert_ok(cq_find_levels(problem, made, &made->levels, &error));
    return made;
}

/* The disk with these assignments, as far as its frequency plan. */
static inline cq_discretisation plan_of(cq_pool *pool, const char *assignments) {
    const cq_problem *problem = problem_of(pool, DISK, assignments);
    cq_discretisation made = {problem, excitation_of(pool, problem),
                              .choice.sizes = problem->sizes};
    made.level = cq_level_before_solves(problem, made.excitation);
    made.demands = cq_window_demands(problem, made.excitation);
    cq_density_layout layout;
    assert_ok(cq_layout_design(pool, &problem->time, made.demands, &made.excitation->survey,
                               &made.excitation->profile, &layout, &error));
    assert_ok(cq_plan_create(pool, &problem->time, &layout, &made.plan, &error));
    return made;
}

/* The whole of it; the assignments must give all its sizes. */
static inline cq_discretisation discretisation_of(cq_pool *pool, const char *assignments) {
    cq_discretisation made = plan_of(pool, assignments);
    const cq_problem *problem = made.problem;
    assert_ok(cq_kernel_create(pool, problem->scene.dimension, problem->scene.wave_speed,
                               &made.kernel, &error));
    assert_ok(cq_set_up_equation(pool, &made, &error));
    return made;
}
