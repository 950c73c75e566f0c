#pragma once

#include "methods/method.h"

/* Refines high-order panels until a trial meets the target. An outline of very many short sides may
 * get the lowest order instead, if that takes fewer unknowns. */
cq_status cq_choose_graded_panels(const cq_size_search *search, cq_size_choice *choice,
                                  cq_error *error);
