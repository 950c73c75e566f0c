#pragma once

#include "methods/method.h"

enum { CQ_METHOD_COUNT = 2 };
extern const cq_method *const cq_methods[CQ_METHOD_COUNT];

/* The index of the one for a deck that names none. */
int cq_default_method(const cq_problem *problem);
