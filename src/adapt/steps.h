/* The number of time steps, for a deck that leaves it out. */
#pragma once

#include "deck/deck.h"

/* A round number that resolves the boundary data and draws smoothly, whatever the deck's
 * provisional steps. Data that need more than CQ_MOST_STEPS are bad input. */
cq_status cq_choose_steps(const cq_deck *deck, size_t *steps, cq_error *error);
