/* The Calderon operator of bem/calderon.h, on high-order panels. */
#pragma once

#include "hp/space.h"
#include "space/operator.h"

/* Keeps the space and the supports. */
cq_status cq_hp_matrix_create(cq_pool *pool, const cq_hp_space *space, const cq_box *supports,
                              cq_operator **matrix, cq_error *error);
