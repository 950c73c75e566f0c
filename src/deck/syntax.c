/* The syntax of a deck. inih cannot serve: its line length and its handling of indentation are set
 * when it is built or for the whole process, and it knows no quotes. */
#include "deck/syntax.h"

#include <sys/stat.h>

#include "deck/paths.h"
#include "text/cells.h"
#include "text/text.h"

static bool is_blank_or_comment(cq_span text) {
    text = cq_span_trim(text);
    return text.start == text.end || *text.start == '#' || *text.start == ';';
}

/* Finds what stands between an opening quote and the first one that only a comment follows. Within
 * straight double quotes, two stand for one. */
static bool find_quoted(cq_span text, cq_span *inner) {
    inner->start = text.start + cq_quote_length(text.start, text.end);
    const bool straight = inner->start > text.start && *text.start == '"';
    for (const char *at = inner->start; inner->start > text.start && at < text.end; at++) {
        const size_t quote = straight ? *at == '"' : cq_quote_length(at, text.end);
        if (straight && quote && at + 1 < text.end && at[1] == '"') {
            at++;
        } else if (quote && is_blank_or_comment((cq_span){at + quote, text.end})) {
            inner->end = at;
            return true;
        } else if (straight && quote) {
            return false;
        }
    }
    return false;
}

static cq_status copy_quoted(cq_pool *pool, cq_span inner, const char **text, cq_error *error) {
    char *copy;
    CQ_ALLOCATE(pool, copy, cq_span_length(inner) + 1, error);
    *text = copy;
    for (const char *at = inner.start; at < inner.end; at++) {
        *copy++ = *at;
        at += *at == '"' && at + 1 < inner.end && at[1] == '"';
    }
    return CQWAVE_OK;
}

/* A comment runs from # or ; to the end of the line, but 1;2 is a list. With `apart`, only a mark
 * that follows a blank counts. */
static const char *find_comment(cq_span text, bool apart) {
    for (const char *at = text.start; at < text.end; at++) {
        if (*at != '#' && *at != ';') {
            continue;
        }
        const cq_span before = cq_span_trim((cq_span){text.start, at});
        const bool lists =
            *at == ';' && cq_starts_as_number(cq_span_trim((cq_span){at + 1, text.end}));
        if (before.start == before.end || before.end < at || (!apart && !lists)) {
            return at;
        }
    }
    return text.end;
}

/* 1,5 ; 2,5 is either the pair (1, 5) with a comment or the pair (1.5, 2.5). */
static cq_status check_comment(cq_span value, cq_span comment, cq_error *error) {
    if (comment.start == comment.end || *comment.start != ';' || !cq_cell_of(value).decimal_comma) {
        return CQWAVE_OK;
    }
    cq_span next = {comment.start + 1, comment.start + 1};
    while (next.end < comment.end && *next.end != ';' && *next.end != '#') {
        next.end++;
    }
    if (cq_cell_of(next).kind == CQ_CELL_NUMBER) {
        return CQ_BAD_INPUT(error, "this is either a list with decimal commas or a value and a "
                                   "comment; write decimal points, or start the comment with #");
    }
    return CQWAVE_OK;
}

static cq_status read_value(cq_pool *pool, cq_span text, cq_entry *entry, cq_error *error) {
    const bool in_deck = entry->origin.file != NULL;
    cq_span inner;
    text = cq_span_trim(text);
    if (find_quoted(text, &inner)) {
        CQ_TRY(copy_quoted(pool, inner, &entry->value, error));
        entry->literal = entry->uncut = entry->value;
    } else {
        const char *comment = in_deck ? find_comment(text, false) : text.end;
        const char *literal_end = in_deck ? find_comment(text, true) : text.end;
        const cq_span value = cq_span_trim((cq_span){text.start, comment});
        CQ_TRY(check_comment(value, (cq_span){comment, text.end}, error));
        CQ_TRY(cq_span_copy(pool, value, &entry->value, error));
        entry->literal = entry->uncut = entry->value;
        if (comment != text.end) {
            CQ_TRY(cq_span_copy(pool, text, &entry->uncut, error));
        }
        if (literal_end != comment) {
            CQ_TRY(cq_span_copy(pool, cq_span_trim((cq_span){text.start, literal_end}),
                                &entry->literal, error));
        }
    }
    if (!*entry->value) {
        entry->value = NULL;
    }
    if (in_deck && !entry->value) {
        return CQ_BAD_INPUT(error, "the value is missing; give one, or delete the line");
    }
    return CQWAVE_OK;
}

static cq_status add_entry(cq_settings *settings, cq_section *section, cq_span key, cq_span value,
                           cq_origin origin, cq_error *error) {
    key = cq_span_unquote(key);
    char *lower_key;
    CQ_ALLOCATE(settings->pool, lower_key, cq_span_length(key) + 1, error);
    for (size_t i = 0; i < cq_span_length(key); i++) {
        lower_key[i] = cq_lower(key.start[i]);
    }
    cq_entry entry = {.key = lower_key, .origin = origin};
    const cq_status status = read_value(settings->pool, value, &entry, error);
    if (status != CQWAVE_OK) {
        cq_section_blame(settings, section, entry.key, &entry, error);
        return status;
    }
    return cq_section_add(settings->pool, section, entry, error);
}

/* A name may hold brackets, so the heading ends at the first one that only a comment follows,
 * outside any quotes. */
static cq_status read_heading(cq_settings *settings, cq_span line, cq_origin origin,
                              cq_section **section, cq_error *error) {
    bool quoted = false;
    for (const char *at = line.start; at < line.end; at++) {
        quoted ^= *at == '"';
        if (!quoted && *at == ']' && is_blank_or_comment((cq_span){at + 1, line.end})) {
            const char *title;
            CQ_TRY(copy_quoted(settings->pool, (cq_span){line.start + 1, at}, &title, error));
            return cq_settings_section(settings, cq_span_of(title), origin, section, error);
        }
    }
    return CQ_BAD_INPUT(error, "'%s' is no heading; write one alone on its line, as in [time]",
                        cq_excerpt_of(line).text);
}

static cq_status read_line(cq_settings *settings, cq_span line, cq_origin origin,
                           cq_section **section, cq_error *error) {
    const char *sign = line.start + strcspn(line.start, "=:#\n");
    cq_status status;
    if (*line.start == '[') {
        status = read_heading(settings, line, origin, section, error);
    } else if (sign == line.start || (*sign != '=' && *sign != ':')) {
        status = CQ_BAD_INPUT(error, "'%s' is not of the form key = value; start a comment with #",
                              cq_excerpt_of(line).text);
    } else if (!*section) {
        status = CQ_BAD_INPUT(error,
                              "'%s' stands before any section; put a heading such as "
                              "[time] above it",
                              cq_excerpt_of(line).text);
    } else {
        return add_entry(settings, *section, (cq_span){line.start, sign},
                         (cq_span){sign + 1, line.end}, origin, error);
    }
    if (status != CQWAVE_OK) {
        cq_error_prefix(error, "%s:%zu", origin.file, origin.line);
    }
    return status;
}

static cq_status read_deck(cq_settings *settings, const char *name, const char *directory,
                           const char *text, cq_error *error) {
    cq_origin origin = {.directory = directory};
    CQ_TRY(cq_format(settings->pool, &origin.file, error, "%s", name));
    if (!settings->deck.file) {
        settings->deck = origin;
    }
    cq_section *section = NULL;
    while (*text) {
        const cq_span line = cq_span_trim(cq_next_line(&text));
        origin.line++;
        if (!is_blank_or_comment(line)) {
            CQ_TRY(read_line(settings, line, origin, &section, error));
        }
    }
    return CQWAVE_OK;
}

cq_status cq_settings_parse(cq_settings *settings, const char *name, const char *text,
                            cq_error *error) {
    return read_deck(settings, name, NULL, text, error);
}

cq_status cq_settings_read(cq_settings *settings, const char *path, cq_error *error) {
    CQ_SCRATCH(scratch);
    char *text;
    CQ_TRY(cq_text_read(&scratch, path, &text, error));
    const char *directory = NULL;
    struct stat facts;
    if (stat(path, &facts) == 0 && S_ISREG(facts.st_mode)) { /* a pipe lies in no directory */
        CQ_TRY(cq_directory_of(settings->pool, path, &directory, error));
    }
    return read_deck(settings, path, directory, text, error);
}

cq_status cq_settings_override(cq_settings *settings, const char *assignment, cq_error *error) {
    const cq_span text = cq_span_trim(cq_span_of(assignment));
    const char *sign = strchr(text.start, '=');
    const char *key = sign;
    while (key && key > text.start && key[-1] != '.') {
        key--;
    }
    const cq_origin origin = {0};
    cq_section *section = NULL;
    cq_status status;
    if (key == sign || key == text.start || cq_span_holds(text, '\n') ||
        cq_span_holds(text, '\r')) {
        status = CQ_BAD_INPUT(error, "write section.key=value on one line, as in time.steps=512");
    } else {
        status =
            cq_settings_section(settings, (cq_span){text.start, key - 1}, origin, &section, error);
    }
    if (status != CQWAVE_OK) {
        cq_error_prefix(error, "--set %s", cq_excerpt_of(text).text);
        return status;
    }
    return add_entry(settings, section, (cq_span){key, sign}, (cq_span){sign + 1, text.end}, origin,
                     error);
}
