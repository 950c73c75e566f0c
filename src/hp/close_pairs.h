/* The moments of panels that touch or are close. Over so short a distance the kernel is a series,
 * and the integrals of its terms serve every frequency. */
#pragma once

#include "hp/moments.h"
#include "kernel/kernel.h"

typedef struct cq_hp_close_pairs cq_hp_close_pairs;

/* Megabytes to work in, which several fluids can share. */
typedef struct cq_close_room cq_close_room;

/* Keeps the pool, and makes the room if that is null. */
cq_status cq_hp_close_pairs_create(cq_pool *pool, cq_close_room **room, const cq_gauss_rule *rules,
                                   size_t panel_count, const cq_hp_panel *panels, double digits,
                                   cq_hp_close_pairs **pairs, cq_error *error);

/* Series are made only once so many solves are expected that they pay. */
void cq_close_pairs_expect(cq_hp_close_pairs *pairs, double top_wavenumber, size_t solve_count);

/* At the kernel's frequency. */
cq_status cq_close_moments(cq_hp_close_pairs *pairs, cq_kernel *kernel, size_t test, size_t source,
                           cq_hp_moments *moments, cq_error *error);

/* What the series of a panel's close pairs take, about. */
double cq_series_bytes(const cq_hp_panel *panel);
