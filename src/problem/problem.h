/* What is asked: a validated problem, with its files read. It never changes afterwards; whatever a
 * run chooses for it is kept elsewhere. */
#pragma once

#include <stdint.h>

#include "problem/graded_panels.h"
#include "problem/scene.h"
#include "time/settings.h"
#include "waves/incident.h"

typedef enum cq_solver_choice { CQ_SOLVER_OPEN, CQ_DENSE, CQ_COMPRESSED } cq_solver_choice;

/* Its name in a deck. */
static inline const char *cq_solver_name(cq_solver_choice solver) {
    return solver == CQ_COMPRESSED ? "compressed" : "dense";
}

/* Totals over all obstacles. Zero is a size that is left open, or that the method does not use. */
typedef struct cq_space_sizes {
    size_t points;        /* M */
    size_t sources;       /* K */
    double source_radius; /* R */
    size_t panels;        /* a mesh keeps its own elements at least */
    bool ungraded;        /* placed as in stored format 1, with no regard for foci or curvature */
    cq_solver_choice solver;
    bool even_edges; /* triangles ignore sharp edges, as in stored formats up to 3 */
    bool order_given;
    size_t order;                /* the degree of all 2D panels, if it is given */
    bool on_trial;               /* they are being tried, at a few frequencies */
    cq_graded_panels high_order; /* if there are any, `panels` is their count */
    bool had_own_data;   /* of stored sizes: their run had a callback, which may now be missing */
    size_t asked_panels; /* of chosen sizes: what the deck gave with an `order` above 0 */
} cq_space_sizes;

/* Point (i, j) is origin + i column_step + j row_step. */
typedef struct cq_snapshot_grid {
    size_t column_count, row_count;
    cq_vec origin, column_step, row_step;
    size_t time_count; /* 0 without snapshots */
    const double *times;
} cq_snapshot_grid;

static inline cq_vec cq_snapshot_point(const cq_snapshot_grid *grid, size_t column, size_t row) {
    return cq_add(grid->origin, cq_add(cq_scale((double)column, grid->column_step),
                                       cq_scale((double)row, grid->row_step)));
}

/* The inverse of that, for the nearest point in the grid's plane. */
static inline void cq_snapshot_place(const cq_snapshot_grid *grid, cq_vec point, double *column,
                                     double *row) {
    const cq_vec offset = cq_subtract(point, grid->origin);
    *column = cq_dot(offset, grid->column_step) /
              fmax(cq_dot(grid->column_step, grid->column_step), DBL_MIN);
    *row = cq_dot(offset, grid->row_step) / fmax(cq_dot(grid->row_step, grid->row_step), DBL_MIN);
}

/* Boundary data from a caller of the library. */
typedef struct cq_own_data {
    double (*function)(const double point[3], double time, void *context); /* null for none */
    void *context;
} cq_own_data;

/* A wall that vibrates: its source term gains -amplitude f(t). */
typedef struct cq_piston {
    cq_site site;     /* without a patch, the whole obstacle and all its patches */
    bool spares_soft; /* unless all of it is soft: the term is u there, and du/dn elsewhere */
    double amplitude;
    cq_signal *signal;
} cq_piston;

typedef struct cq_problem {
    cq_scene scene;
    cq_incident *incident;
    cq_foci point_sources; /* each place once, in an order that the deck's does not change */
    size_t piston_count;
    const cq_piston *pistons;
    cq_own_data own_data;

    const struct cq_method *method;
    bool method_open;     /* it is only the first to be tried, and may yield to a faster one */
    cq_space_sizes sizes; /* as they were given */
    cq_time_settings time;
    bool tolerance_given, steps_given;

    size_t probe_count;
    const cq_vec *probes;
    cq_snapshot_grid snapshots;
    size_t direction_count; /* of the far field */
    const cq_vec *directions;
    bool store_density;

    int group_size;      /* 0 if left open */
    int transform_ranks; /* those that transform the boundary data */

    /* Of the values that decide the densities, and of the bytes of the files that they name:
     * sides, obstacles, waves, method and time, but no size. Spelling, order, paths and defaults
     * written out do not change it. */
    uint64_t physics_fingerprint;
    uint64_t receivers_fingerprint; /* likewise of probes, snapshots, far field and output */

    size_t warning_count;
    const char **warnings;

    /* Puts the place where a key was given before the message. */
    void (*locate)(const struct cq_problem *problem, const char *section, const char *key,
                   cq_error *error);
} cq_problem;

static inline bool cq_piston_covers(const cq_piston *piston, cq_site site) {
    return piston->site.obstacle == site.obstacle &&
           (!piston->site.patch || piston->site.patch == site.patch) &&
           !(piston->spares_soft && cq_wall_of(site)->kind == CQ_SOFT);
}

static inline bool cq_has_piston(const cq_problem *problem, cq_site site) {
    bool found = false;
    for (size_t i = 0; i < problem->piston_count; i++) {
        found |= cq_piston_covers(&problem->pistons[i], site);
    }
    return found;
}

/* Whether some wall has a source term. */
static inline bool cq_is_driven(const cq_problem *problem) {
    return problem->piston_count > 0 || problem->own_data.function;
}

static inline cq_foci cq_foci_for(const cq_problem *problem, cq_space_sizes sizes) {
    const cq_foci sources = problem->point_sources;
    return sizes.ungraded ? (cq_foci){0}
                          : (cq_foci){sources.count, sources.points, !sizes.even_edges};
}

/* A modified scheme shifts whole panels, which must be short for that, and marching has no place
 * for the second solve that high-order panels estimate their error by. */
static inline bool cq_needs_lowest_order(const cq_time_settings *time) {
    return time->modified || time->marching;
}

/* Whether Galerkin's method may take high-order panels. */
static inline bool cq_allows_high_order(const cq_problem *problem) {
    const cq_space_sizes sizes = problem->sizes;
    return problem->scene.dimension == 2 && !cq_needs_lowest_order(&problem->time) &&
           (sizes.order_given ? sizes.order > 0
                              : sizes.panels == 0 && !problem->time.all_frequencies);
}

/* Passes the status on, with the key's place before the message if it is bad input. */
static inline cq_status cq_problem_blame(const cq_problem *problem, const char *section,
                                         const char *key, cq_status status, cq_error *error) {
    if (status == CQWAVE_BAD_INPUT) {
        problem->locate(problem, section, key, error);
    }
    return status;
}
