/* The number of panels, where a deck leaves it open. */
#pragma once

#include "methods/method.h"

cq_size_aim cq_galerkin_aim(const cq_problem *problem);
cq_status cq_galerkin_choose_sizes(const cq_size_search *search, cq_size_choice *choice,
                                   cq_error *error);

/* Whether the dense solver takes the paper's equation, in place of the direct one. */
static inline bool cq_galerkin_is_as_in_paper(const cq_problem *problem) {
    return cq_scene_is_soft(&problem->scene) && problem->scene.ground == CQ_NO_GROUND &&
           problem->piston_count == 0;
}

/* The most that a search may go to, for each unknown trace. */
double cq_galerkin_most_functions(const cq_size_search *search);

/* If the deck asks for no accuracy, what the sizes reach becomes their target, if that is fair. */
void cq_galerkin_accept_if_unasked(const cq_problem *problem, cq_size_choice *choice);
