/* The mesh is halved again and again, each time by the number of steps from one of its far ends. */
#include "geometry/surfaces/locality.h"

#include <string.h>

#include "geometry/mesh_edges.h"

typedef struct walker {
    size_t *next;  /* by half-edge: another on the same edge, in a ring */
    bool *waiting; /* by triangle: it is in the run, and has not been reached */
    size_t *queue;
} walker;

/* Sorts a run breadth first from its last triangle. */
static void spread(const walker *walk, size_t count, size_t *run) {
    for (size_t i = 0; i < count; i++) {
        walk->waiting[run[i]] = true;
    }
    for (size_t done = 0, reached = 0, seed = count - 1; done < count; done++) {
        if (done == reached) {
            while (!walk->waiting[run[seed]]) {
                seed--;
            }
            walk->waiting[run[seed]] = false;
            walk->queue[reached++] = run[seed];
        }
        for (size_t own = 3 * walk->queue[done]; own < 3 * walk->queue[done] + 3; own++) {
            for (size_t half = walk->next[own]; half != own; half = walk->next[half]) {
                if (walk->waiting[half / 3]) {
                    walk->waiting[half / 3] = false;
                    walk->queue[reached++] = half / 3;
                }
            }
        }
    }
    memcpy(run, walk->queue, count * sizeof *run);
}

/* The first pass finds a far end, and the second starts there. */
static void halve(const walker *walk, size_t count, size_t *run) {
    if (count > 2) {
        spread(walk, count, run);
        spread(walk, count, run);
        halve(walk, count / 2, run);
        halve(walk, count - count / 2, run + count / 2);
    }
}

cq_status cq_mesh_local_order(cq_pool *pool, const cq_mesh *mesh, const size_t **order,
                              cq_error *error) {
    const size_t count = mesh->element_count;
    CQ_SCRATCH(scratch);
    cq_edges edges;
    walker walk;
    size_t *run;
    CQ_TRY(cq_edges_find(&scratch, mesh, &edges, error));
    CQ_ALLOCATE(&scratch, walk.next, 3 * count, error);
    CQ_ALLOCATE(&scratch, walk.waiting, count, error);
    CQ_ALLOCATE(&scratch, walk.queue, count, error);
    CQ_ALLOCATE(pool, run, count, error);
    for (const cq_edge *edge = edges.items; edge < edges.items + edges.count; edge++) {
        for (size_t i = 0; i < edge->half_count; i++) {
            walk.next[edge->halves[i]] = edge->halves[(i + 1) % edge->half_count];
        }
    }
    for (size_t t = 0; t < count; t++) {
        run[t] = t;
    }
    halve(&walk, count, run);
    *order = run;
    return CQWAVE_OK;
}
