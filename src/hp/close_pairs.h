/* The moments of panels that touch or are close. Where they are small beside the wavelength, the
 * kernel is a series in s, and the integrals of its terms serve every frequency. */
#pragma once

#include "hp/moments.h"
#include "kernel/kernel.h"

typedef struct cq_hp_close_pairs cq_hp_close_pairs;

/* Keeps the pool. Series are made for pairs that are small at the typical wavenumber, and with 0
 * for none, as a few frequencies would not repay them. */
cq_status cq_hp_close_pairs_create(cq_pool *pool, const cq_gauss_rule *rules, size_t panel_count,
                                   const cq_hp_panel *panels, double digits,
                                   double typical_wavenumber, cq_hp_close_pairs **pairs,
                                   cq_error *error);

/* At the kernel's frequency. */
cq_status cq_close_moments(cq_hp_close_pairs *pairs, cq_kernel *kernel, size_t test, size_t source,
                           cq_hp_moments *moments, cq_error *error);

/* What the series of a panel's close pairs take, about. */
double cq_series_bytes(const cq_hp_panel *panel);
