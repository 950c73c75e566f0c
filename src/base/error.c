#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

void cq_error_set(cq_error *error, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
}

void cq_error_prefix(cq_error *error, const char *format, ...) {
    const cq_error cause = *error;
    cq_error place;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(place.message, sizeof place.message, format, arguments);
    va_end(arguments);
    cq_error_set(error, "%s: %s", place.message, cause.message);
}
