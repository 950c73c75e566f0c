/* The Calderon operator of bem/calderon.h, on high-order panels. */
#pragma once

#include "hp/space.h"
#include "space/operator.h"

/* Keeps the space and the supports. The typical frequency is 0 if only a few will be asked for. */
cq_status cq_hp_matrix_create(cq_pool *pool, const cq_hp_space *space, const cq_box *supports,
                              double typical_frequency, cq_operator **matrix, cq_error *error);
