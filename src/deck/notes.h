/* Lines that tell the user what was made of a deck. `check` and a run's summary print them. */
#pragma once

#include "base/memory.h"

typedef struct cq_notes {
    size_t count, capacity;
    const char **lines;
} cq_notes;

/* Adds a line: a short label in the first column of a summary, and then the text. */
cq_status cq_note(cq_pool *pool, cq_notes *notes, cq_error *error, const char *label,
                  const char *format, ...) CQ_PRINTF(5);

/* Adds copies of whole lines. */
cq_status cq_notes_copy(cq_pool *pool, size_t count, const char *const *lines, cq_notes *notes,
                        cq_error *error);
