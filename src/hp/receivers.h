/* The receivers that a panel must serve. Its error falls off fast, so the nearest decide. */
#pragma once

#include "geometry/curves/piece.h"
#include "problem/problem.h"

typedef struct cq_hp_receivers {
    const cq_problem *problem;
    size_t stand_in_count; /* points beside the walls, for receivers that are not known yet */
    cq_vec *stand_ins;
} cq_hp_receivers;

/* There are stand-ins if the densities are stored and `for_later`, or else nothing listens. */
cq_status cq_hp_receivers_create(cq_pool *pool, const cq_problem *problem, bool for_later,
                                 cq_hp_receivers *receivers, cq_error *error);

/* Probes, pixels or stand-ins, the nearest first. Those on a soft wall need nothing. */
typedef struct cq_nearest_receivers {
    cq_vec points[2];
    double distances[2]; /* the sum of those from the piece's ends; infinite for none */
} cq_nearest_receivers;

cq_nearest_receivers cq_receivers_near(const cq_hp_receivers *receivers, const cq_piece *piece);
