/* The number of panels, where a deck leaves it open. */
#pragma once

#include "methods/method.h"

cq_size_aim cq_galerkin_aim(const cq_problem *problem);
cq_status cq_galerkin_choose_sizes(const cq_size_search *search, cq_size_choice *choice,
                                   cq_error *error);
