/* Integrals of the kernel G = K(s, |x - y|) over panels, against their linear shape functions: l_a
 * is 1 at corner a and 0 at the others. A segment has two corners and a triangle three. n is a
 * panel's own normal, as marks.h defines it. Panels that touch share their corners exactly.
 *
 * A modified scheme shifts a pair of panels, or a panel and a point, by their least distance. No
 * MPI.
 */
#pragma once

#include "kernel/kernel.h"

enum { CQ_RUN_PANELS = 64 };

/* With x on the test panel and y on the source panel, the integrals of l_a(x) l_b(y) times: */
typedef enum cq_layer {
    CQ_SINGLE_LAYER,  /* G */
    CQ_HYPERSINGULAR, /* G (n_x . n_y (s/c)^2 + curl l_a . curl l_b / (l_a l_b)), after Maue */
    CQ_DOUBLE_LAYER,  /* dG/dn_y; on the panel itself, its principal value */
    CQ_ADJOINT_LAYER, /* dG/dn_x, likewise */
    CQ_LAYER_COUNT
} cq_layer;

/* One test panel against a run of source panels, as [layer][a][b][place in the run]. */
typedef struct cq_pair_run {
    double real[CQ_LAYER_COUNT][3][3][CQ_RUN_PANELS];
    double imaginary[CQ_LAYER_COUNT][3][3][CQ_RUN_PANELS];
    double shifts[CQ_RUN_PANELS]; /* as lengths; set in a modified scheme alone */
} cq_pair_run;

/* The sources of a field, as [panel][corner] with three corners a panel in 2D too. Either may be
 * null for none. */
typedef struct cq_layer_densities {
    const cq_complex *jumps;  /* mu, of the double layer */
    const cq_complex *fluxes; /* sigma, of the single layer */
} cq_layer_densities;

typedef struct cq_integrals cq_integrals;

/* The first member of those for each dimension. They keep their panels, kernel and pool. */
struct cq_integrals {
    /* Comes before the others, and again after anything else has tuned the kernel. */
    void (*tune)(cq_integrals *self, cq_frequency frequency);

    /* Takes any panels, up to CQ_RUN_PANELS, as the sources of the calls of `pairs` that follow. */
    void (*load)(cq_integrals *self, size_t count, const size_t *sources);

    /* Fills the layers whose bits 1 << layer are set. A pair's values do not depend on the run
     * that it is in, and swapping its panels transposes them, to rounding. */
    cq_status (*pairs)(cq_integrals *self, size_t test, unsigned layers, cq_pair_run *run,
                       cq_error *error);

    /* The integral of mu dG/dn_y - sigma G over all the panels, at points off them but perhaps as
     * near as 1e-9 of a panel's size. */
    cq_status (*field)(cq_integrals *self, cq_layer_densities densities, size_t count,
                       const cq_vec *points, cq_complex *values, cq_error *error);

    /* The same over some of the panels, with the densities of the last call of `field`. That may
     * have had no points. */
    void (*field_of)(cq_integrals *self, size_t panel_count, const size_t *panels, size_t count,
                     const cq_vec *points, cq_complex *values);

    /* How far from a panel's centre the rule for its field changes for the last time, by more than
     * rounding. */
    double (*rule_reach)(const cq_integrals *self, size_t panel);

    cq_kernel *kernel;
    double field_cost; /* of a distant panel at a point, as tuned, in values of the kernel */

    /* What `pairs` caches for a test panel against all sources, on average: without and with the
     * slopes of G. */
    double cache_bytes[2];
};
