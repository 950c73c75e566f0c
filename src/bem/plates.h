/* Where a body is so thin that its two faces act as those of one screen. */
#pragma once

#include "bem/functions.h"

typedef struct cq_plate_face {
    double thickness; /* 0 unless the panel lies on a plate */
    size_t opposite;  /* the nearest panel of the other face */
    bool back;        /* all over one face of the plate, and nowhere on the other */
} cq_plate_face;

/* By panel. */
cq_status cq_plates_find(cq_pool *pool, const cq_functions *functions, const cq_plate_face **faces,
                         cq_error *error);
