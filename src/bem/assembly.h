/* From integrals over pairs of panels to entries between functions. */
#pragma once

#include "bem/margins.h"
#include "space/operator.h"

/* A workspace. */
typedef struct cq_assembler {
    const cq_functions *functions;
    cq_margin rows, columns;
    cq_pair_run *run;
} cq_assembler;

cq_status cq_assembler_create(cq_pool *pool, const cq_functions *functions, cq_assembler *assembler,
                              cq_error *error);

/* Adds one fluid's share of the form in calderon.h to a block, whose rows are not scaled. */
cq_status cq_assemble_region(cq_assembler *assembler, const cq_region *region,
                             cq_frequency frequency, const cq_block *block, cq_error *error);
