/* Keys that name an obstacle or a patch. */
#pragma once

#include "deck/reader.h"

/* Reads the key `obstacle`, which a deck with one obstacle may leave out. `other_choice` is what a
 * message offers before "one of the obstacles". */
cq_status cq_read_named_obstacle(cq_reader *in, const char *other_choice,
                                 const cq_obstacle **obstacle, cq_error *error);

/* Reads `patch`, or else `obstacle` for a site without a patch. Given both, they must agree. */
cq_status cq_read_named_site(cq_reader *in, cq_site *site, cq_error *error);
