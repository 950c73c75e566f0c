#include "text/words.h"

#include <assert.h>
#include <stdint.h>
#include <stdio.h>

#include "base/numeric.h"

enum { LONGEST_WORD = 32 };

static cq_span take_word(const char **list) {
    const cq_span word = {*list, *list + strcspn(*list, ",")};
    *list = word.end + strspn(word.end, ", ");
    return word;
}

int cq_word_index(const char *list, cq_span word) {
    for (int index = 0; *list; index++) {
        if (cq_spans_match(take_word(&list), word)) {
            return index;
        }
    }
    return -1;
}

cq_span cq_word_at(const char *list, int index) {
    while (index-- > 0) {
        take_word(&list);
    }
    return take_word(&list);
}

/* The fewest insertions, deletions, changes and swaps of neighbours that turn one into the other.
 */
static size_t edit_distance(cq_span typed, cq_span known) {
    const size_t rows = cq_min(cq_span_length(typed), LONGEST_WORD);
    const size_t columns = cq_min(cq_span_length(known), LONGEST_WORD);
    size_t cost[LONGEST_WORD + 1][LONGEST_WORD + 1] = {{0}};
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            const char letter = cq_lower(typed.start[i - 1]);
            cost[i][j] = cq_min(cq_min(cost[i - 1][j], cost[i][j - 1]) + 1,
                                cost[i - 1][j - 1] + (letter != known.start[j - 1]));
            if (i > 1 && j > 1 && letter == known.start[j - 2] &&
                cq_lower(typed.start[i - 2]) == known.start[j - 1]) {
                cost[i][j] = cq_min(cost[i][j], cost[i - 2][j - 2] + 1);
            }
        }
    }
    return cost[rows][columns];
}

/* As with tol and tolerance, or speed and wave_speed. */
static bool is_part_of(cq_span part, cq_span whole) {
    const size_t length = cq_span_length(part);
    return length >= 3 && length < cq_span_length(whole) &&
           (cq_spans_match(part, (cq_span){whole.start, whole.start + length}) ||
            cq_spans_match(part, (cq_span){whole.end - length, whole.end}));
}

cq_status cq_word_refuse(const char *list, cq_span word, const char *what, cq_error *error) {
    cq_span nearest = word;
    size_t least = SIZE_MAX;
    for (const char *rest = list; *rest;) {
        const cq_span known = take_word(&rest);
        const size_t distance = edit_distance(word, known);
        const bool alike = 2 * distance <= cq_max(cq_span_length(word), cq_span_length(known)) ||
                           is_part_of(word, known) || is_part_of(known, word);
        if (alike && distance < least) {
            least = distance;
            nearest = known;
        }
    }
    if (least == SIZE_MAX) {
        return CQ_BAD_INPUT(error, "unknown %s '%s'; the choices are %s", what,
                            cq_excerpt_of(word).text, list);
    }
    return CQ_BAD_INPUT(error, "unknown %s '%s'; did you mean '%s'? The choices are %s", what,
                        cq_excerpt_of(word).text, cq_excerpt_of(nearest).text, list);
}

void cq_words_add(cq_words *words, const char *more) {
    while (*more) {
        const cq_span word = take_word(&more);
        const size_t used = strlen(words->list);
        if (cq_word_index(words->list, word) < 0) {
            assert(used + cq_span_length(word) + sizeof ", " <= sizeof words->list);
            snprintf(words->list + used, sizeof words->list - used, "%s%.*s", used ? ", " : "",
                     (int)cq_span_length(word), word.start);
        }
    }
}
