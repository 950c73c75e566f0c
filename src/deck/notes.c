#include "deck/notes.h"

#include <stdarg.h>
#include <stdio.h>

enum { LABEL_WIDTH = 16 };

cq_status cq_note(cq_pool *pool, cq_notes *notes, cq_error *error, const char *label,
                  const char *format, ...) {
    char text[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    CQ_RESERVE(pool, notes->lines, notes->capacity, notes->count + 1, error);
    return cq_format(pool, &notes->lines[notes->count++], error, "%-*s %s", LABEL_WIDTH, label,
                     text);
}

cq_status cq_notes_copy(cq_pool *pool, size_t count, const char *const *lines, cq_notes *notes,
                        cq_error *error) {
    for (size_t i = 0; i < count; i++) {
        CQ_RESERVE(pool, notes->lines, notes->capacity, notes->count + 1, error);
        CQ_TRY(cq_format(pool, &notes->lines[notes->count++], error, "%s", lines[i]));
    }
    return CQWAVE_OK;
}
