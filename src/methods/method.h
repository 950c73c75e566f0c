/* A method in space, as the rest of the program sees it: what it accepts, how it is sized, and
 * which equation it sets up. All that differs between methods is behind this. No MPI. */
#pragma once

#include "equations/equation.h"

/* What a run's sizes aim at, when some are left open. */
typedef struct cq_size_aim {
    bool by_trial;       /* otherwise no error is aimed at */
    double scheme_share; /* of the time scheme's own error, under which they need not go, */
    double loosest;      /* unless that is above this */
    double margin;       /* by which a trial's error is multiplied */
    bool on_shoulder; /* its error peaks where the spectrum begins to fall, and not in the tail */
    bool local;       /* each part of a wall is sized for itself, so trials must hear late echoes */
} cq_size_aim;

/* Finds the error that some sizes make in space alone, relative to the reference level. */
typedef cq_status cq_size_trial(void *context, cq_space_sizes sizes, double *found,
                                cq_error *error);

/* The same for high-order panels, with the part that each has in it. */
typedef cq_status cq_panel_trial(void *context, cq_space_sizes sizes, double *found,
                                 cq_panel_blame *blames, cq_error *error);

typedef struct cq_size_search {
    const cq_problem *problem;
    double typical_frequency; /* of the data, in radians per unit time */
    double top_wavenumber;    /* the highest that carries much of the data, */
    double tail_wavenumber;   /* and that carries as much as the target */
    double target;            /* for that error */
    double rounding;          /* under this, it may be no fault of the sizes */
    bool aliased;             /* the data are, and trials stall at about the target */
    size_t solve_count;       /* of the run, which tells what a size will cost */
    cq_solver_choice solver;  /* likewise; open for the faster one */
    cq_size_trial *trial;     /* null if no size would suit the data */
    void *context;
    cq_panel_trial *panel_trial; /* with that context, unless `trial` is null */
    cq_pool *pool;               /* for the chosen list of panels */
} cq_size_search;

typedef struct cq_size_choice {
    cq_space_sizes sizes;
    double target;     /* 0 if there was none */
    double expected;   /* the error that the trials let one expect; 0 if there were none */
    bool held_by_data; /* the target is what the time grid or the signal's noise leaves */
    bool missed;       /* the target is out of reach */
    bool yields;       /* to the other method; unless it is `missed`, the search was cut short */
} cq_size_choice;

/* The least system that some sizes can come to. */
typedef struct cq_size_count {
    size_t rows, unknowns;
    bool complete; /* no size is left open */
    bool unplaced; /* but `choose_sizes` must still find where the panels go */
} cq_size_count;

/* Why a boundary condition is missed. */
typedef struct cq_diagnosis {
    bool sizes_suffice; /* so a modified scheme is the likelier cause */
    const char *advice;
} cq_diagnosis;

typedef struct cq_method {
    const char *name;
    bool least_squares;      /* otherwise its systems are square and well conditioned */
    const char *memory_key;  /* the key in [space] that decides its memory */
    const char *size_advice; /* the keys that decide its accuracy */

    /* Clears the sizes that it has no use for. What it cannot solve is bad input, and `*key` is
     * then a key in [space]. */
    cq_status (*admit)(const cq_scene *scene, cq_space_sizes *sizes, const char **key,
                       cq_error *error);
    cq_size_count (*count)(const cq_scene *scene, cq_space_sizes sizes);
    cq_size_aim (*aim)(const cq_problem *problem);
    cq_status (*choose_sizes)(const cq_size_search *search, cq_size_choice *choice,
                              cq_error *error);
    /* Whether it is faster than the dense solver; null if its systems cannot be compressed. */
    bool (*compression_pays)(const cq_problem *problem, cq_space_sizes sizes, size_t solves,
                             bool exact_entries);
    cq_status (*create)(cq_pool *pool, const cq_problem *problem, double typical_frequency,
                        cq_space_sizes sizes, cq_kernel *kernel, const cq_equation **equation,
                        cq_error *error);

    /* `grown` says that the scattered field is far larger than the incident one. */
    cq_diagnosis (*diagnose)(const cq_problem *problem, const cq_basis *basis,
                             double typical_frequency, bool grown);
} cq_method;

/* Whether the run must meet its tolerance, or else say so. */
static inline bool cq_is_promised(const cq_problem *problem) {
    return problem->tolerance_given && problem->time.scheme == CQ_SPECTRAL &&
           !problem->method->count(&problem->scene, problem->sizes).complete;
}

/* Bad input if merely resolving the wave takes more unknowns than are chosen unasked. Compression
 * may make more than usual `affordable`. */
static inline cq_status cq_check_resolvable(const cq_problem *problem, const char *key,
                                            double needed, double affordable, cq_error *error) {
    const double most = fmax(20000, affordable); /* more is as a rule a mistake in the units */
    if (needed <= most) {
        return CQWAVE_OK;
    }
    cq_error_set(error,
                 "the obstacles are so many wavelengths across that about %.2g are needed, and at "
                 "most %.0f are chosen unasked; check the units and problem.wave_speed, or set it",
                 needed, most);
    return cq_problem_blame(problem, "space", key, CQWAVE_BAD_INPUT, error);
}
