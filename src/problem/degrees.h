/* The range of the panels' degrees, as a run reports it. */
#pragma once

#include "problem/graded_panels.h"

typedef struct cq_degrees {
    int lowest, highest;
} cq_degrees;

/* Both are 0 without high-order panels. */
static inline cq_degrees cq_degrees_of(cq_graded_panels graded) {
    cq_degrees range = {graded.count > 0 ? CQ_MOST_DEGREE : 0, 0};
    for (size_t i = 0; i < graded.count; i++) {
        const int degree = (int)graded.items[i].degree;
        range.lowest = degree < range.lowest ? degree : range.lowest;
        range.highest = degree > range.highest ? degree : range.highest;
    }
    return range;
}
