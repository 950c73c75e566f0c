/* The method for a deck that leaves it open. MFS searches first, and yields to Galerkin's method
 * once its run would take longer; see methods/rivalry.h. */
#pragma once

#include "deck/deck.h"
#include "run/planning.h"

/* As cq_discretise. The deck is replaced by one that names the method, if that has changed. */
cq_status cq_discretise_deck(cq_pool *pool, cq_job *job, const cq_deck **deck,
                             const cq_excitation *excitation, const cq_earlier_choice *earlier,
                             cq_discretisation *discrete, cq_error *error);
