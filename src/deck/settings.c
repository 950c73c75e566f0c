#include "deck/settings.h"

#include "text/words.h"

#define WALL_KEYS "boundary, impedance, mass, stiffness, absorption, flow_resistivity, thickness"

const cq_section_schema cq_section_schemas[CQ_SECTION_KIND_COUNT] = {
    [CQ_SECTION_PROBLEM] = {"problem", "side, wave_speed, ground, " WALL_KEYS, .physics = true},
    [CQ_SECTION_OBSTACLE] = {"obstacle",
                             "shape, scale, rotate, translate, wave_speed, density, " WALL_KEYS,
                             .named = true, .physics = true},
    [CQ_SECTION_PATCH] = {"patch", "obstacle, group, box, " WALL_KEYS, .named = true,
                          .physics = true},
    [CQ_SECTION_INCIDENT] = {"incident", "type, amplitude", .named = true, .physics = true},
    [CQ_SECTION_SPACE] = {"space", "method, points, sources, source_radius, panels, order, solver",
                          .physics = true},
    [CQ_SECTION_TIME] = {"time",
                         "final, steps, scheme, modified, frequencies, tolerance, algorithm",
                         .physics = true},
    [CQ_SECTION_PROBES] = {"probes", "point, file, ring", .physics = false},
    [CQ_SECTION_SNAPSHOTS] = {"snapshots", "box, resolution, times, plane", .physics = false},
    [CQ_SECTION_FARFIELD] = {"farfield", "direction, count", .physics = false},
    [CQ_SECTION_OUTPUT] = {"output", "density", .physics = false},
    [CQ_SECTION_PARALLEL] = {"parallel", "group_size, transform_ranks", .physics = false}};

cq_status cq_settings_create(cq_pool *pool, cq_settings **settings, cq_error *error) {
    CQ_ALLOCATE(pool, *settings, 1, error);
    (*settings)->pool = pool;
    return CQWAVE_OK;
}

static cq_status split_title(cq_span title, cq_section_kind *kind, cq_span *name, cq_error *error) {
    const char *dot = memchr(title.start, '.', cq_span_length(title));
    const cq_span word = cq_span_trim((cq_span){title.start, dot ? dot : title.end});
    *name = cq_span_unquote((cq_span){dot ? dot + 1 : title.end, title.end});
    cq_words kinds = {{0}};
    for (size_t i = 0; i < CQ_SECTION_KIND_COUNT; i++) {
        cq_words_add(&kinds, cq_section_schemas[i].name);
    }
    const int index = cq_word_index(kinds.list, word);
    if (index < 0) {
        return cq_word_refuse(kinds.list, word, "section", error);
    }
    *kind = (cq_section_kind)index;
    if (dot && !cq_section_schemas[index].named) {
        return CQ_BAD_INPUT(error, "the section '%s' takes no name; write [%s]",
                            cq_excerpt_of(title).text, cq_section_schemas[index].name);
    }
    return CQWAVE_OK;
}

static cq_section *find_section(const cq_settings *settings, cq_section_kind kind, cq_span name) {
    for (size_t i = 0; i < settings->section_count; i++) {
        if (settings->sections[i].kind == kind && cq_span_is(name, settings->sections[i].name)) {
            return &settings->sections[i];
        }
    }
    return NULL;
}

static cq_status ensure_section(cq_settings *settings, cq_section_kind kind, cq_span name,
                                cq_origin origin, cq_section **section, cq_error *error) {
    *section = find_section(settings, kind, name);
    if (!*section) {
        cq_section added = {.kind = kind, .origin = origin};
        CQ_TRY(cq_span_copy(settings->pool, name, &added.name, error));
        CQ_RESERVE(settings->pool, settings->sections, settings->section_capacity,
                   settings->section_count + 1, error);
        *section = &settings->sections[settings->section_count++];
        **section = added;
    }
    return CQWAVE_OK;
}

cq_status cq_settings_section(cq_settings *settings, cq_span title, cq_origin origin,
                              cq_section **section, cq_error *error) {
    cq_section_kind kind = CQ_SECTION_PROBLEM;
    cq_span name;
    CQ_TRY(split_title(title, &kind, &name, error));
    return ensure_section(settings, kind, name, origin, section, error);
}

const cq_entry *cq_section_last(const cq_section *section, const char *key) {
    for (size_t i = section->entry_count; i-- > 0;) {
        if (cq_entry_is(&section->entries[i], key)) {
            return &section->entries[i];
        }
    }
    return NULL;
}

static void remove_key(cq_section *section, const char *key) {
    size_t kept = 0;
    for (size_t i = 0; i < section->entry_count; i++) {
        if (!cq_entry_is(&section->entries[i], key)) {
            section->entries[kept++] = section->entries[i];
        }
    }
    section->entry_count = kept;
}

cq_status cq_section_add(cq_pool *pool, cq_section *section, cq_entry entry, cq_error *error) {
    section->overridden |= !entry.origin.file;
    const cq_entry *last = section->overridden ? cq_section_last(section, entry.key) : NULL;
    if (last && entry.origin.file && !last->origin.file) {
        return CQWAVE_OK;
    }
    if (last && !entry.origin.file && (last->origin.file || !last->value || !entry.value)) {
        remove_key(section, entry.key);
    }
    CQ_RESERVE(pool, section->entries, section->entry_capacity, section->entry_count + 1, error);
    section->entries[section->entry_count++] = entry;
    return CQWAVE_OK;
}

bool cq_settings_give(const cq_settings *settings, cq_section_kind kind, const char *key) {
    const cq_section *section = find_section(settings, kind, cq_span_of(""));
    const cq_entry *entry = section ? cq_section_last(section, key) : NULL;
    return entry && entry->value;
}

void cq_section_blame(const cq_settings *settings, const cq_section *section, const char *key,
                      const cq_entry *entry, cq_error *error) {
    const cq_origin origin = entry ? entry->origin : section->origin;
    const bool overridden = entry ? !origin.file : !origin.file && section->overridden && !key;
    cq_error_prefix(error, "%s%s%s%s%s%s", overridden ? "--set " : "",
                    cq_section_schemas[section->kind].name, *section->name ? "." : "",
                    cq_excerpt_of_text(section->name).text, key ? "." : "",
                    key ? cq_excerpt_of_text(key).text : "");
    if (origin.file) {
        cq_error_prefix(error, "%s:%zu", origin.file, origin.line);
    } else if (settings->deck.file) {
        cq_error_prefix(error, "%s", settings->deck.file);
    }
}

void cq_settings_blame(const cq_settings *settings, const char *section, const char *key,
                       cq_error *error) {
    cq_section absent = {.name = ""};
    cq_span name;
    cq_error ignored;
    if (split_title(cq_span_of(section), &absent.kind, &name, &ignored) != CQWAVE_OK) {
        cq_error_prefix(error, "%s", section);
        return;
    }
    const cq_section *found = find_section(settings, absent.kind, name);
    found = found ? found : find_section(settings, absent.kind, cq_span_of(""));
    found = found ? found : &absent;
    cq_section_blame(settings, found, key, key ? cq_section_last(found, key) : NULL, error);
}

/* Adds the entries of `source` whose keys the section of the same title in `ruling` lacks. */
static cq_status merge_section(cq_settings *merged, const cq_section *source,
                               const cq_settings *ruling, cq_error *error) {
    const cq_span name = cq_span_of(source->name);
    const cq_section *rival = ruling ? find_section(ruling, source->kind, name) : NULL;
    cq_section *section;
    CQ_TRY(ensure_section(merged, source->kind, name, source->origin, &section, error));
    for (size_t i = 0; i < source->entry_count; i++) {
        if (!rival || !cq_section_last(rival, source->entries[i].key)) {
            CQ_TRY(cq_section_add(merged->pool, section, source->entries[i], error));
        }
    }
    return CQWAVE_OK;
}

cq_status cq_settings_for_receivers(cq_pool *pool, const cq_settings *stored,
                                    const cq_settings *receivers, cq_settings **merged,
                                    cq_error *error) {
    CQ_TRY(cq_settings_create(pool, merged, error));
    (*merged)->deck = receivers->deck.file ? receivers->deck : stored->deck;
    for (size_t i = 0; i < receivers->section_count; i++) {
        CQ_TRY(merge_section(*merged, &receivers->sections[i], NULL, error));
    }
    for (size_t i = 0; i < stored->section_count; i++) {
        if (cq_section_schemas[stored->sections[i].kind].physics) {
            CQ_TRY(merge_section(*merged, &stored->sections[i], receivers, error));
        }
    }
    return CQWAVE_OK;
}
