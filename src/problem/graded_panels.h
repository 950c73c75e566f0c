/* The high-order panels of a 2D scene. Trials choose them, so they are stored as they stand. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* The flux has the panel's degree, and the field one more. Degree 0 is the lowest order. */
enum { CQ_MOST_DEGREE = 20 };

typedef struct cq_graded_panel {
    uint64_t side; /* counted over the outlines of the mended scene, obstacle by obstacle */
    uint64_t degree;
    double from, to; /* arc lengths along the side */
} cq_graded_panel;

/* Pictures show each as so many straight pieces. */
static inline size_t cq_drawn_piece_count(cq_graded_panel panel) {
    return (size_t)panel.degree + 1;
}

/* A panel's part in the error that a trial finds, on any one scale. */
typedef struct cq_panel_blame {
    double share;
    double last, before; /* what its last two degrees do, and the two before them */
} cq_panel_blame;

/* Side by side, and along each. Sides that no fluid touches have none. */
typedef struct cq_graded_panels {
    size_t count;
    const cq_graded_panel *items;
} cq_graded_panels;

/* On a wall with one unknown trace. */
static inline size_t cq_function_count(cq_graded_panels panels) {
    size_t count = 0;
    for (size_t p = 0; p < panels.count; p++) {
        count += (size_t)panels.items[p].degree + 1;
    }
    return count;
}
