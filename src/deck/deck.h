/* From settings to a problem, and back to a deck. */
#pragma once

#include "deck/notes.h"
#include "deck/pace.h"
#include "deck/resolved.h"
#include "methods/list.h"

typedef struct cq_deck {
    cq_problem problem;
    const cq_settings *settings; /* borrowed */
    cq_resolved resolved;
    bool read_otherwise_before; /* by an earlier version, whose stored files differ from its own */
    cq_pace pace;
    cq_problem untimed; /* without the waves, and without [time] in its fingerprint */
    uint64_t of_space;  /* the part of [space] in the fingerprints */
    cq_notes notes;
    size_t untimed_note_count;
} cq_deck;

/* For a problem that was read from one. */
static inline const cq_deck *cq_deck_of(const cq_problem *problem) {
    return (const cq_deck *)problem;
}

/* With `own_data` no incident wave is needed. Steps that are
 * left out get a provisional number, which serves to survey the data. */
cq_status cq_deck_read(cq_pool *pool, const cq_settings *settings, cq_own_data own_data,
                       const cq_deck **deck, cq_error *error);

/* Replaces a deck that leaves the steps out by one with these. Its fingerprint and resolved text
 * are as though it gave them, and its scheme too. */
cq_status cq_deck_set_steps(cq_pool *pool, size_t steps, const cq_deck **deck, cq_error *error);

/* Replaces a deck whose method is open by one that names this, and leaves any other as it is. */
cq_status cq_deck_set_method(cq_pool *pool, cq_method_index method, const cq_deck **deck,
                             cq_error *error);

/* Replaces the deck by an earlier version's reading of it, if that is the one with this physics
 * fingerprint. Stored densities need the panels that they were solved on. */
cq_status cq_deck_match_stored(cq_pool *pool, uint64_t fingerprint, const cq_deck **deck,
                               cq_error *error);

/* A deck that gives neither steps nor tolerance is held to a shorter run. Replaces such a one by
 * one whose resolved text leaves them out too. */
cq_status cq_deck_keep_unasked(cq_pool *pool, const cq_deck **deck, cq_error *error);

/* Its text with every setting spelt out, and with what a run chose, which runs again from any
 * directory. */
cq_status cq_deck_resolve(cq_pool *pool, const cq_deck *deck, cq_space_sizes sizes, int group_size,
                          const char **text, cq_error *error);
