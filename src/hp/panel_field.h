/* The field of one panel's traces at many points. */
#pragma once

#include "hp/traces.h"

typedef struct cq_panel_field cq_panel_field;

/* It keeps the space. */
cq_status cq_panel_field_create(cq_pool *pool, const cq_hp_space *space, cq_panel_field **field,
                                cq_error *error);

typedef struct cq_listener {
    cq_spot spot;
    size_t index; /* of its value */
} cq_listener;

/* Adds the integral of mu dG/dn - sigma G, at the kernel's frequency. */
void cq_add_panel_field(cq_panel_field *field, cq_kernel *kernel, const cq_hp_panel *panel,
                        const cq_hp_traces *traces, size_t count, const cq_listener *listeners,
                        cq_complex *values);
