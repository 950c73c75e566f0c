/* Lists of words such as "soft, hard, impedance", which also serve as they are in messages. */
#pragma once

#include "text/span.h"

/* The place of a word in any letter case, or -1. */
int cq_word_index(const char *list, cq_span word);

cq_span cq_word_at(const char *list, int index);

/* Refuses a word that is not in the list, and suggests the nearest. `what` is such as "key". */
cq_status cq_word_refuse(const char *list, cq_span word, const char *what, cq_error *error);

/* A list put together from the program's own words. Zeroed, it is empty. */
typedef struct cq_words {
    char list[512];
} cq_words;

/* Adds those of `more` that it lacks. */
void cq_words_add(cq_words *words, const char *more);
