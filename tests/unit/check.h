/* cmocka, with the assertions that the unit tests share. */
#pragma once

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include "base/memory.h"

/* Tests pass &error to every call. */
static cq_error error;

static inline void assert_ok(cq_status status) {
    if (status != CQWAVE_OK) {
        fail_msg("status %d: %s", (int)status, error.message);
    }
}

/* The call was refused as bad input, in a message that holds `words`. */
static inline void assert_refused(cq_status status, const char *words) {
    assert_int_equal(status, CQWAVE_BAD_INPUT);
    if (!strstr(error.message, words)) {
        fail_msg("\"%s\" is not in \"%s\"", words, error.message);
    }
}

#define assert_below(value, bound) check_below(value, bound, #value, __FILE__, __LINE__)
#define assert_near(value, expected, bound) assert_below(fabs((value) - (expected)), bound)

static inline void check_below(double value, double bound, const char *text, const char *file,
                               int line) {
    if (!(value <= bound)) {
        fail_msg("%s:%d: %s is %.3e, above %.3e", file, line, text, value, bound);
    }
}

/* The sanitizers slow vector loops tenfold. They get a smaller size that reaches the same lines. */
#ifdef __SANITIZE_ADDRESS__
#define UNLESS_SANITIZED(size, smaller) smaller
#else
#define UNLESS_SANITIZED(size, smaller) size
#endif
