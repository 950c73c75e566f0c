/* A deck as text: sections, keys and values, each with the place it came from. */
#pragma once

#include "text/span.h"

/* In the order of a resolved deck. */
typedef enum cq_section_kind {
    CQ_SECTION_PROBLEM,
    CQ_SECTION_OBSTACLE,
    CQ_SECTION_PATCH,
    CQ_SECTION_INCIDENT,
    CQ_SECTION_SPACE,
    CQ_SECTION_TIME,
    CQ_SECTION_PROBES,
    CQ_SECTION_SNAPSHOTS,
    CQ_SECTION_FARFIELD,
    CQ_SECTION_OUTPUT,
    CQ_SECTION_PARALLEL,
    CQ_SECTION_KIND_COUNT
} cq_section_kind;

typedef struct cq_section_schema {
    const char *name;
    const char *keys; /* beside those of a shape or a type of wave */
    bool named;       /* there may be several, told apart by name */
    bool physics;     /* it bears on the densities */
} cq_section_schema;

extern const cq_section_schema cq_section_schemas[CQ_SECTION_KIND_COUNT];

typedef struct cq_origin {
    const char *file;      /* null for --set */
    const char *directory; /* of the deck; null for the working directory */
    size_t line;
} cq_origin;

typedef struct cq_entry {
    const char *key;     /* in lower case */
    const char *value;   /* null where --set has removed the key */
    const char *literal; /* with any # or ; that follows no blank, which a path may hold */
    const char *uncut;   /* with all of its comment, which may be part of a group's name */
    cq_origin origin;
} cq_entry;

typedef struct cq_section {
    cq_section_kind kind;
    const char *name; /* may be empty */
    cq_origin origin;
    bool overridden; /* some entry comes from --set */
    size_t entry_count, entry_capacity;
    cq_entry *entries;
} cq_section;

typedef struct cq_settings {
    cq_pool *pool;
    cq_origin deck; /* the first one added */
    size_t section_count, section_capacity;
    cq_section *sections;
} cq_settings;

/* Empty settings. They keep `pool`, and grow in it. */
cq_status cq_settings_create(cq_pool *pool, cq_settings **settings, cq_error *error);

/* Finds or adds the section titled "kind" or "kind.name". It moves when another is added. */
cq_status cq_settings_section(cq_settings *settings, cq_span title, cq_origin origin,
                              cq_section **section, cq_error *error);

/* An entry from --set displaces those of decks with its key, whichever came first. */
cq_status cq_section_add(cq_pool *pool, cq_section *section, cq_entry entry, cq_error *error);

static inline bool cq_entry_is(const cq_entry *entry, const char *key) {
    return strcmp(entry->key, key) == 0;
}

/* The last entry with this key, which may be a removal; or null. */
const cq_entry *cq_section_last(const cq_section *section, const char *key);

/* Whether the unnamed section of a kind has a value for the key. */
bool cq_settings_give(const cq_settings *settings, cq_section_kind kind, const char *key);

/* Puts the place before the message. `entry` is null for a key that was left out, and `key` too for
 * the section as a whole. */
void cq_section_blame(const cq_settings *settings, const cq_section *section, const char *key,
                      const cq_entry *entry, cq_error *error);

/* The settings for new receivers of a stored run: the probes, snapshots, far field, output and
 * parallel sections of `receivers` alone, and any other key from there if it has it, otherwise
 * from `stored`. */
cq_status cq_settings_for_receivers(cq_pool *pool, const cq_settings *stored,
                                    const cq_settings *receivers, cq_settings **merged,
                                    cq_error *error);

/* Puts the file, line and key before the message; the file and key alone if it was left out. */
void cq_settings_blame(const cq_settings *settings, const char *section, const char *key,
                       cq_error *error);
