/* Stretches of UTF-8 text, and the blanks, minus signs and quotes that word processors put in. */
#pragma once

#include <stdbool.h>
#include <string.h>

#include "base/memory.h"

typedef struct cq_span {
    const char *start, *end;
} cq_span;

static inline cq_span cq_span_of(const char *text) {
    return (cq_span){text, text + strlen(text)};
}

static inline size_t cq_span_length(cq_span span) {
    return (size_t)(span.end - span.start);
}

/* These ignore the locale, as those of ctype.h do not. */
static inline bool cq_is_digit(char c) {
    return c >= '0' && c <= '9';
}

static inline char cq_lower(char c) {
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

static inline bool cq_is_letter(char c) {
    return cq_lower(c) >= 'a' && cq_lower(c) <= 'z';
}

static inline bool cq_continues_character(char c) {
    return ((unsigned char)c & 0xC0) == 0x80;
}

/* The bytes of `prefix` if the text starts with it, in any letter case; otherwise 0. */
size_t cq_prefix_length(const char *at, const char *end, const char *prefix);

/* Likewise for any of a list that ends in null, and for any blank, minus sign or quotation mark. */
size_t cq_any_prefix_length(const char *at, const char *end, const char *const *prefixes);
size_t cq_blank_length(const char *at, const char *end);
size_t cq_minus_length(const char *at, const char *end);
size_t cq_quote_length(const char *at, const char *end);

/* Whether they are equal but for letter case. */
bool cq_spans_match(cq_span first, cq_span second);

static inline bool cq_span_is(cq_span span, const char *word) {
    return cq_spans_match(span, cq_span_of(word));
}

/* The list ends in null. */
bool cq_span_is_any(cq_span span, const char *const *words);

static inline bool cq_span_holds(cq_span span, char c) {
    return memchr(span.start, c, cq_span_length(span)) != NULL;
}

cq_span cq_span_trim(cq_span span);

/* Trims, and takes off one pair of quotes that encloses everything. */
cq_span cq_span_unquote(cq_span span);

/* Returns the line at `*text` and moves on to the next. */
cq_span cq_next_line(const char **text);

cq_status cq_span_copy(cq_pool *pool, cq_span span, const char **text, cq_error *error);

/* The start of a user's text, short and printable enough for a message. */
typedef struct cq_excerpt {
    char text[72];
} cq_excerpt;
cq_excerpt cq_excerpt_of(cq_span span);

static inline cq_excerpt cq_excerpt_of_text(const char *text) {
    return cq_excerpt_of(cq_span_of(text));
}
