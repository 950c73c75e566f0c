/* The field of a point source on a panel, at any distance. By reciprocity it also gives the panel's
 * field at the point. */
#pragma once

#include "hp/close_nodes.h"
#include "hp/traces.h"

/* Adds to the moments, at the kernel's frequency. `batch` is room to work in. */
void cq_add_point_moments(const cq_hp_space *space, cq_kernel *kernel, cq_close_batch *batch,
                          cq_spot point, cq_complex strength, const cq_hp_panel *panel,
                          cq_field_moments *moments);
