/* What the reading of walls leaves for the check of their keys. Private to this folder. */
#pragma once

#include "deck/bands.h"

/* What is kept of each section of the settings. */
typedef struct cq_wall_notes {
    cq_wall_kind kind; /* of the section's own wall */
    cq_band_table table;
    bool *used; /* for each entry: some wall is made of it */
} cq_wall_notes;

static inline cq_wall_notes *cq_wall_notes_on(const cq_reader *in, const cq_section *section) {
    return &in->walls[section - in->settings->sections];
}

static inline bool *cq_use_of(const cq_reader *in, cq_key_place place) {
    return &cq_wall_notes_on(in, place.section)->used[place.entry - place.section->entries];
}
