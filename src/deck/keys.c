/* Finding keys, and refusing those that are unknown, repeated or missing. */
#include "deck/reader.h"
#include "text/words.h"

cq_key_place cq_find_key(const cq_reader *in, const char *key) {
    const cq_entry *entry = key ? cq_section_last(in->section, key) : NULL;
    return (cq_key_place){in->section, key, entry && entry->value ? entry : NULL};
}

bool cq_next_entry(const cq_reader *in, const char *keys, cq_key_place *place) {
    const cq_section *section = in->section;
    for (size_t i = place->entry ? (size_t)(place->entry - section->entries) + 1 : 0;
         i < section->entry_count; i++) {
        const cq_entry *entry = &section->entries[i];
        if (entry->value && cq_word_index(keys, cq_span_of(entry->key)) >= 0) {
            *place = (cq_key_place){section, entry->key, entry};
            return true;
        }
    }
    return false;
}

void cq_blame_key(const cq_reader *in, cq_key_place place, cq_error *error) {
    cq_section_blame(in->settings, place.section, place.key, place.entry, error);
}

static cq_status refuse_repeat(const cq_reader *in, cq_key_place first, cq_error *error) {
    cq_key_place second = first;
    cq_next_entry(in, first.key, &second);
    const bool named = cq_section_schemas[in->section->kind].named;
    cq_error_set(error, "this key is repeated: line %zu gives it already; keep one of them%s",
                 first.entry->origin.line,
                 named ? ", or give each section a name of its own after a dot" : "");
    return cq_blame(in, second, CQWAVE_BAD_INPUT, error);
}

cq_status cq_find_once(const cq_reader *in, const char *key, const char *needed,
                       cq_key_place *place, cq_error *error) {
    *place = cq_find_key(in, key);
    if (!place->entry && needed) {
        const bool stray =
            !in->section->origin.file && in->section->overridden && in->settings->deck.file;
        cq_error_set(error, "this key is missing%s; add %s = %s",
                     stray ? " from a section that only --set names" : "", key, needed);
        return cq_blame(in, *place, CQWAVE_BAD_INPUT, error);
    }
    cq_key_place first = {0};
    /* Of several given by --set, the last one holds. */
    if (cq_next_entry(in, key, &first) && first.entry != place->entry && first.entry->origin.file) {
        return refuse_repeat(in, first, error);
    }
    return CQWAVE_OK;
}

static cq_words keys_with(const cq_reader *in, const char *more) {
    cq_words keys = {{0}};
    cq_words_add(&keys, more);
    cq_words_add(&keys, cq_section_schemas[in->section->kind].keys);
    return keys;
}

static cq_status refuse_key(const cq_reader *in, const cq_entry *entry, const char *keys,
                            cq_error *error) {
    const cq_span key = cq_span_of(entry->key);
    cq_word_refuse(keys, key, "key", error);
    for (size_t kind = 0; kind < CQ_SECTION_KIND_COUNT; kind++) {
        if (cq_word_index(cq_section_schemas[kind].keys, key) >= 0) {
            const cq_error unknown = *error;
            cq_error_set(error, "%s ('%s' belongs in [%s])", unknown.message, entry->key,
                         cq_section_schemas[kind].name);
            break;
        }
    }
    return cq_blame(in, (cq_key_place){in->section, entry->key, entry}, CQWAVE_BAD_INPUT, error);
}

cq_status cq_check_keys(const cq_reader *in, const char *more, cq_error *error) {
    const cq_words keys = keys_with(in, more);
    for (size_t i = 0; i < in->section->entry_count; i++) {
        const cq_entry *entry = &in->section->entries[i];
        if (cq_word_index(keys.list, cq_span_of(entry->key)) < 0) {
            return refuse_key(in, entry, keys.list, error);
        }
    }
    return CQWAVE_OK;
}

cq_status cq_check_variant_keys(const cq_reader *in, const char *key, const cq_variant *variant,
                                const char *any_keys, cq_error *error) {
    const cq_words own_keys = keys_with(in, variant->keys);
    for (size_t i = 0; i < in->section->entry_count; i++) {
        const cq_entry *entry = &in->section->entries[i];
        if (cq_word_index(own_keys.list, cq_span_of(entry->key)) >= 0) {
            continue;
        }
        if (cq_word_index(any_keys, cq_span_of(entry->key)) < 0) {
            return refuse_key(in, entry, own_keys.list, error);
        }
        if (entry->value) {
            return CQ_REFUSE(in, entry->key, error,
                             "this key does not go with %s = %s, which takes %s", key,
                             variant->name, variant->keys);
        }
    }
    return CQWAVE_OK;
}

cq_status cq_remark(cq_reader *in, const char *subject, const char *text, cq_error *error) {
    cq_problem *problem = in->problem;
    CQ_RESERVE(in->pool, problem->warnings, in->warning_capacity, problem->warning_count + 1,
               error);
    return cq_format(in->pool, &problem->warnings[problem->warning_count++], error, "%s: %s",
                     subject, text);
}
