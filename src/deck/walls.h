/* The keys of a wall, which may stand in [problem], in an obstacle or in a patch. */
#pragma once

#include "deck/reader.h"

/* In [problem]: what holds wherever no narrower section says otherwise. */
cq_section_reader cq_read_common_wall;

/* The wall of the current section. For a patch, `enclosing` is its obstacle's section. */
cq_status cq_read_wall(cq_reader *in, const cq_section *enclosing, cq_wall *wall, cq_error *error);

/* Once every wall has been read: reports the fits, and any material that no wall is made of. */
cq_status cq_check_wall_keys(cq_reader *in, cq_error *error);
