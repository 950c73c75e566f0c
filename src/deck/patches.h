/* The sections [patch.NAME]. They are read once the obstacles have been arranged. */
#pragma once

#include "deck/reader.h"

cq_section_reader cq_read_patch;

/* Once every patch has been read: finds what each selects, and gives them to their obstacles. */
cq_status cq_lay_patches(cq_reader *in, cq_error *error);
