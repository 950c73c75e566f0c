/* What is kept of the settings as they are read: a deck that spells them all out, and fingerprints.
 *
 * Stored files depend on the fingerprints, so this recipe is fixed. A setting's hash is that of its
 * key, a zero byte, and its value: a text with its zero byte, or numbers as little-endian doubles.
 * A section's digest is the sum of its settings' mixed hashes, leaving out those at their default.
 * A fingerprint is the sum, over the sections whose digest is not 0, of the mixed hash of the
 * section's kind, a zero byte and the little-endian digest.
 */
#pragma once

#include <stdint.h>

#include "deck/settings.h"

typedef struct cq_text_buffer {
    char *text;
    size_t length, capacity;
} cq_text_buffer;

typedef struct cq_resolved {
    cq_text_buffer parts[CQ_SECTION_KIND_COUNT];
} cq_resolved;

/* Append text as it is, the heading of a section, or the line of a setting. */
cq_status cq_write_plain(cq_pool *pool, cq_text_buffer *buffer, const char *text, cq_error *error);
cq_status cq_write_heading(cq_pool *pool, cq_text_buffer *buffer, cq_section_kind kind,
                           const char *name, cq_error *error);
cq_status cq_write_text(cq_pool *pool, cq_text_buffer *buffer, const char *key, cq_span value,
                        bool quoted, cq_error *error);
cq_status cq_write_numbers(cq_pool *pool, cq_text_buffer *buffer, const char *key, size_t count,
                           const double *values, cq_error *error);

/* Numbers with the digits that they were typed with, and decimal points. */
cq_status cq_write_digits(cq_pool *pool, cq_text_buffer *buffer, const char *key, size_t count,
                          const cq_span *numbers, cq_error *error);

/* Replaces the buffer by a copy in which the key's line, which it must have, is a comment. */
cq_status cq_comment_out(cq_pool *pool, cq_text_buffer *buffer, const char *key, cq_error *error);

uint64_t cq_hash_key(const char *key);
uint64_t cq_hash_text(uint64_t hash, cq_span text);
uint64_t cq_hash_integer(uint64_t hash, uint64_t value);
uint64_t cq_hash_numbers(uint64_t hash, size_t count, const double *values);

/* The finaliser of SplitMix64, without which small changes to two terms of a sum could cancel. */
uint64_t cq_hash_mix(uint64_t hash);
