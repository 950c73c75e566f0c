/* The sectors between curves that share their ends. */
#pragma once

#include "geometry/curves/piece.h"
#include "geometry/sectors.h"

typedef struct cq_curve_end {
    size_t vertex;
    const cq_piece *piece; /* the first or the last of the curve, in its direction */
} cq_curve_end;

/* There are two for each curve. `ends` holds the start and then the end of each. */
cq_status cq_sectors_of_curves(cq_pool *pool, size_t count, const cq_curve_end *ends,
                               const cq_sector **sectors, cq_error *error);
