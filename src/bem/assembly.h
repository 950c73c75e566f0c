/* From integrals over pairs of panels to entries between functions. */
#pragma once

#include "bem/regions.h"
#include "space/operator.h"

/* Adds one fluid's share of the form in calderon.h to a block, whose rows are not scaled. */
cq_status cq_assemble_region(const cq_functions *functions, const cq_region *region,
                             cq_frequency frequency, const cq_block *block, cq_error *error);
