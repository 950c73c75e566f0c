#include "deck/resolved.h"

#include <assert.h>

#include "base/hash.h"
#include "text/text.h"

static cq_status append(cq_pool *pool, cq_text_buffer *buffer, cq_span text, bool quoted,
                        cq_error *error) {
    const size_t room = quoted ? 2 * cq_span_length(text) + 2 : cq_span_length(text);
    CQ_RESERVE(pool, buffer->text, buffer->capacity, buffer->length + room + 1, error);
    if (quoted) {
        buffer->text[buffer->length++] = '"';
    }
    for (const char *at = text.start; at < text.end; at++) {
        buffer->text[buffer->length++] = *at;
        if (quoted && *at == '"') {
            buffer->text[buffer->length++] = '"';
        }
    }
    if (quoted) {
        buffer->text[buffer->length++] = '"';
    }
    return CQWAVE_OK;
}

cq_status cq_write_plain(cq_pool *pool, cq_text_buffer *buffer, const char *text, cq_error *error) {
    return append(pool, buffer, cq_span_of(text), false, error);
}

cq_status cq_write_heading(cq_pool *pool, cq_text_buffer *buffer, cq_section_kind kind,
                           const char *name, cq_error *error) {
    bool plain = true;
    for (const char *at = name; *at; at++) {
        plain &= cq_is_letter(*at) || cq_is_digit(*at) || strchr("_-.", *at);
    }
    CQ_TRY(cq_write_plain(pool, buffer, kind == CQ_SECTION_PROBLEM ? "[" : "\n[", error));
    CQ_TRY(cq_write_plain(pool, buffer, cq_section_schemas[kind].name, error));
    CQ_TRY(cq_write_plain(pool, buffer, *name ? "." : "", error));
    CQ_TRY(append(pool, buffer, cq_span_of(name), !plain, error));
    return cq_write_plain(pool, buffer, "]\n", error);
}

cq_status cq_write_text(cq_pool *pool, cq_text_buffer *buffer, const char *key, cq_span value,
                        bool quoted, cq_error *error) {
    CQ_TRY(cq_write_plain(pool, buffer, key, error));
    CQ_TRY(cq_write_plain(pool, buffer, " = ", error));
    CQ_TRY(append(pool, buffer, value, quoted, error));
    return cq_write_plain(pool, buffer, "\n", error);
}

cq_status cq_write_numbers(cq_pool *pool, cq_text_buffer *buffer, const char *key, size_t count,
                           const double *values, cq_error *error) {
    CQ_TRY(cq_write_plain(pool, buffer, key, error));
    for (size_t i = 0; i < count; i++) {
        CQ_TRY(cq_write_plain(pool, buffer, i == 0 ? " = " : ", ", error));
        CQ_TRY(cq_write_plain(pool, buffer, cq_number_format(values[i]).text, error));
    }
    return cq_write_plain(pool, buffer, "\n", error);
}

cq_status cq_write_digits(cq_pool *pool, cq_text_buffer *buffer, const char *key, size_t count,
                          const cq_span *numbers, cq_error *error) {
    CQ_TRY(cq_write_plain(pool, buffer, key, error));
    for (size_t i = 0; i < count; i++) {
        CQ_TRY(cq_write_plain(pool, buffer, i == 0 ? " = " : ", ", error));
        const size_t start = buffer->length;
        CQ_TRY(append(pool, buffer, numbers[i], false, error));
        char *comma = memchr(buffer->text + start, ',', buffer->length - start);
        if (comma) {
            *comma = '.';
        }
    }
    return cq_write_plain(pool, buffer, "\n", error);
}

cq_status cq_comment_out(cq_pool *pool, cq_text_buffer *buffer, const char *key, cq_error *error) {
    const char *start;
    CQ_TRY(cq_format(pool, &start, error, "\n%s = ", key));
    const char *whole = buffer->text;
    const char *found = strstr(whole, start);
    assert(found);
    *buffer = (cq_text_buffer){0};
    CQ_TRY(append(pool, buffer, (cq_span){whole, found + 1}, false, error));
    CQ_TRY(cq_write_plain(pool, buffer, "# ", error));
    return cq_write_plain(pool, buffer, found + 1, error);
}

uint64_t cq_hash_text(uint64_t hash, cq_span text) {
    return cq_hash(cq_hash(hash, text.start, cq_span_length(text)), "", 1);
}

uint64_t cq_hash_key(const char *key) {
    return cq_hash_text(CQ_HASH_START, cq_span_of(key));
}

uint64_t cq_hash_integer(uint64_t hash, uint64_t value) {
    for (size_t i = 0; i < sizeof value; i++) {
        const unsigned char byte = (unsigned char)(value >> 8 * i);
        hash = cq_hash(hash, &byte, 1);
    }
    return hash;
}

uint64_t cq_hash_numbers(uint64_t hash, size_t count, const double *values) {
    for (size_t i = 0; i < count; i++) {
        const double value = values[i] + 0.0; /* turns -0 into 0 */
        uint64_t bits;
        memcpy(&bits, &value, sizeof bits);
        hash = cq_hash_integer(hash, bits);
    }
    return hash;
}

uint64_t cq_hash_mix(uint64_t hash) {
    hash = (hash ^ hash >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    hash = (hash ^ hash >> 27) * UINT64_C(0x94d049bb133111eb);
    return hash ^ hash >> 31;
}
