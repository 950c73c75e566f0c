/* Spaces of high-order panels on the scene of a deck. */
#pragma once

#include "decks.h"

#include "hp/functions.h"
#include "hp/space.h"

#define SOFT "[problem]\nboundary = soft\n"
#define HARD "[problem]\nboundary = hard\n"
#define POLYGON "[obstacle]\nshape = polygon\n"
#define PATH "[obstacle]\nshape = path\n"
#define SQUARE POLYGON "vertex = 0, 0\nvertex = 1, 0\nvertex = 1, 1\nvertex = 0, 1\n"

/* All that a deck needs besides its obstacles. Its tolerance asks for the finest quadrature. */
#define WAVE_AND_PROBE                                                                             \
    "[incident]\ntype = plane\ndirection = 0, -1\nomega = 5\ndelay = 40\nwidth = 0.7\n"            \
    "[time]\nfinal = 60\nsteps = 256\ntolerance = 1e-11\n[probes]\npoint = 20, 1\n"

static inline const cq_problem *scene_of(cq_pool *pool, const char *obstacles) {
    static cq_problem unread; /* a failed assertion does not return, but the analyser cannot tell */
    const cq_problem *problem = &unread;
    page deck = {0};
    add_text(&deck, "%s" WAVE_AND_PROBE, obstacles);
    assert_ok(try_deck(pool, deck.text, "", &problem));
    return problem;
}

static inline cq_hp_sides sides_of(cq_pool *pool, const cq_problem *problem) {
    cq_hp_sides sides;
    assert_ok(cq_hp_sides_create(pool, problem, &sides, &error));
    return sides;
}

typedef struct grading {
    double longest;
    size_t layers;     /* at each end of a side, as far as rounding allows */
    size_t degrees[2]; /* the panels take all from one to the other in turn */
} grading;

enum { MOST_PANELS = 2000 };

/* Returns the number of cuts, of which the last is the side's end. */
static inline size_t cut_side(const cq_hp_side *side, grading how, double *cuts) {
    const double length = side->side->length;
    const size_t parts = (size_t)ceil(length / how.longest);
    const double step = length / (double)parts;
    size_t count = 0;
    for (size_t layer = how.layers; layer > 0; layer--) {
        cuts[count] = step * pow(CQ_LAYER_RATIO, (double)layer);
        count += cuts[count] >= side->ends[0].shortest;
    }
    for (size_t i = 1; i < parts; i++) {
        cuts[count++] = step * (double)i;
    }
    for (size_t layer = 1; layer <= how.layers; layer++) {
        cuts[count] = length - step * pow(CQ_LAYER_RATIO, (double)layer);
        count += length - cuts[count] >= side->ends[1].shortest;
    }
    cuts[count] = length;
    return count + 1;
}

static inline const cq_hp_space *space_of(cq_pool *pool, const cq_problem *problem, grading how) {
    const cq_hp_sides sides = sides_of(pool, problem);
    cq_graded_panel *items = cq_pool_allocate(pool, MOST_PANELS, sizeof *items, &error);
    size_t count = 0;
    for (size_t i = 0; i < sides.count; i++) {
        double cuts[MOST_PANELS];
        const size_t own = sides.items[i].wet ? cut_side(&sides.items[i], how, cuts) : 0;
        assert_true(count + own <= MOST_PANELS);
        for (size_t j = 0; j < own; j++, count++) {
            const size_t degree = how.degrees[0] + count % (how.degrees[1] - how.degrees[0] + 1);
            items[count] = (cq_graded_panel){i, degree, j > 0 ? cuts[j - 1] : 0, cuts[j]};
        }
    }
    cq_kernel *kernel;
    const cq_hp_space *space;
    assert_ok(cq_kernel_create(pool, 2, problem->scene.wave_speed, &kernel, &error));
    assert_ok(cq_hp_space_create(pool, problem, (cq_graded_panels){count, items}, kernel, &space,
                                 &error));
    return space;
}
