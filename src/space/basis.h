/* The functions phi_j in which a density is expanded: point sources, or functions on panels. */
#pragma once

#include "kernel/kernel.h"
#include "problem/data.h"

/* A segment in 2D, a triangle in 3D. */
typedef struct cq_panel {
    cq_vec corners[3];
} cq_panel;

typedef struct cq_basis {
    size_t count;
    const cq_box *supports;
    const double *measures; /* the integral of each, if they are those of a single layer */
    cq_functionals means;   /* the integral of phi_j u over that of phi_j, by quadrature */
    double source_gap;      /* how far off the boundary the supports lie, at least */
    const double *depths;   /* the same for each source; null for panels */

    /* The error of what it cannot follow, as a distance by which the boundary is moved. For flat
     * panels that is their mean distance from a curved one. */
    double wall_offset;

    /* These are zero without panels. */
    size_t panel_count;
    const cq_panel *panels;
    const cq_site
        *sites; /* of each panel; null if they are all soft and the functions are constants */
    double panel_size;           /* the largest diameter */
    cq_functionals coarse_means; /* by fewer nodes, which are not those of `means` */
} cq_basis;

/* A point that tells where a function was put. Stored results are checked against these. */
static inline cq_vec cq_basis_anchor(const cq_basis *basis, size_t index) {
    return basis->means.traces[index * basis->means.width].point;
}

/* Sets the kernel to a frequency. A strong decay across the gap is taken out of it, so that no
 * entry underflows; the density then carries that factor. */
static inline void cq_basis_tune(const cq_basis *basis, cq_kernel *kernel, cq_frequency frequency) {
    const double strong = 50; /* factors of e; a fifth of what the kernel can hold */
    cq_kernel_tune(kernel, frequency, 0);
    const double decay = creal(cq_kernel_wavenumber(kernel)) * basis->source_gap;
    if (decay > strong && frequency.shift_step == 0 && frequency.scalable) {
        cq_kernel_tune(kernel, frequency, decay);
    }
}
