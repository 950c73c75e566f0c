/* An [incident] section of the type piston: a patch or an obstacle that vibrates. */
#pragma once

#include "deck/reader.h"

cq_section_reader cq_read_piston;
