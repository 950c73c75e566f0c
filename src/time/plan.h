/* The frequency plan: a window of time, and the points zeta = lambda exp(-2 pi i k / L) at which
 * the decoupled systems, (6.7) of the paper, are solved. */
#pragma once

#include "base/memory.h"
#include "kernel/frequency.h"
#include "time/layout.h"
#include "time/scheme.h"

typedef struct cq_plan {
    cq_time_settings settings; /* as they are carried out, with the layout's delays */
    cq_density_layout layout;
    double step;
    size_t taper_steps;   /* after the layout's last step; 0 in the paper's algorithm */
    size_t sample_count;  /* over a period: as many as the band needs */
    const cq_mode *modes; /* per solve */
} cq_plan;

/* All else follows from the settings and the layout, whose lists must outlive the plan. */
cq_status cq_plan_create(cq_pool *pool, const cq_time_settings *asked,
                         const cq_density_layout *layout, cq_plan *plan, cq_error *error);

static inline size_t cq_layout_window(const cq_density_layout *layout) {
    return (size_t)(layout->last_step - layout->first_step) + 1;
}

cq_frequency cq_plan_frequency(const cq_plan *plan, size_t solve);

/* 2 if the solve also stands for its complex conjugate, and otherwise 1. */
static inline double cq_plan_mirrors(const cq_plan *plan, size_t solve) {
    const uint64_t index = plan->layout.indices[solve];
    return index == 0 || 2 * index == plan->sample_count ? 1 : 2;
}

/* Whether values between the steps come from a polynomial through six of them. */
bool cq_plan_interpolates(const cq_plan *plan);

/* The value at `time` is the sum over the solves of the real part of this times their results. */
cq_complex cq_plan_weight(const cq_plan *plan, size_t solve, double time);
