/* Turns settings into a problem, one section at a time. Private to this folder.
 *
 * Each cq_read function checks a key's value, writes it to the resolved deck and adds it to the
 * fingerprint, so none of the three can be forgotten. Errors carry the file, line and key.
 */
#pragma once

#include "deck/list.h"
#include "deck/notes.h"
#include "deck/pace.h"
#include "deck/resolved.h"
#include "methods/list.h"

/* As a default: the key must be given. */
#define CQ_NO_NUMBER NAN
enum { CQ_NO_WORD = -1 };

enum { CQ_LARGEST_COUNT = 10000000 };

/* A key, and its entry if it was given. */
typedef struct cq_key_place {
    const cq_section *section;
    const char *key;
    const cq_entry *entry;
} cq_key_place;

/* The probes that one entry gave. */
typedef struct cq_probe_group {
    cq_key_place place;
    size_t first;
    const char *path;    /* of a probe file */
    const size_t *lines; /* in that file */
} cq_probe_group;

typedef struct cq_reader {
    cq_pool *pool;    /* the problem's */
    cq_pool *scratch; /* lasts while the problem is read */
    const cq_settings *settings;
    cq_problem *problem;
    cq_resolved *resolved;
    size_t steps;                  /* in case they are left out */
    const cq_method_index *method; /* likewise, once it is settled; or null */

    const cq_section *section;                /* the one being read */
    cq_section absent[CQ_SECTION_KIND_COUNT]; /* stand in for sections that were left out */
    uint64_t digest;
    bool unhashed;  /* while set, values stay out of the fingerprint */
    bool unwritten; /* and out of the resolved deck, for a run has the last word on them */

    cq_key_place decimal_comma, doubtful_comma; /* the last of each, as in cq_list */
    bool keeps_false_walls, lost_false_walls;   /* see cq_mesh */
    size_t wave_count, warning_capacity;
    size_t mute_count;    /* of the waves that are zero everywhere */
    cq_error mute_advice; /* for the last of them */
    bool silent_channel;  /* has been warned of */
    cq_pace pace;
    size_t source_capacity;
    cq_vec *source_places; /* of the problem's point sources */
    size_t probe_group_count;
    cq_probe_group *probe_groups;
    cq_notes *notes;                 /* the deck's; they grow in `pool` */
    struct cq_wall_notes *walls;     /* see walls.c */
    struct cq_patch_drafts *patches; /* see patches.c */
    uint64_t *digests; /* of the sections that were read, by their place in the settings */
} cq_reader;

typedef cq_status cq_section_reader(cq_reader *in, cq_error *error);

/* A shape, or a type of wave. */
typedef struct cq_variant {
    const char *name;
    const char *keys;
    cq_section_reader *read;
} cq_variant;

/* The readers of the sections; problem.c calls them in an order that suits them. */
cq_section_reader cq_read_medium, cq_read_obstacle, cq_read_time, cq_read_space, cq_read_parallel,
    cq_read_output, cq_read_probes, cq_read_snapshots, cq_read_farfield, cq_read_wave;

/* Gives a shape to the obstacle after the last one that the scene counts. */
cq_section_reader cq_read_shape;

/* Once every wave has been read. */
cq_status cq_remark_on_mute_waves(cq_reader *in, cq_error *error);

/* Once every obstacle has been read. */
cq_status cq_arrange_obstacles(cq_reader *in, cq_error *error);

/* Puts the place of a probe before the message. */
cq_status cq_blame_probe(const cq_reader *in, size_t index, cq_error *error);

/* ---- Keys ---- */

/* Refuses any key that is neither one of the section's own nor in `more`. */
cq_status cq_check_keys(const cq_reader *in, const char *more, cq_error *error);

/* Likewise for the variant that `key` picked, where `any_keys` are those of all variants. */
cq_status cq_check_variant_keys(const cq_reader *in, const char *key, const cq_variant *variant,
                                const char *any_keys, cq_error *error);

/* A key of the current section; its entry is null if it was left out or removed. */
cq_key_place cq_find_key(const cq_reader *in, const char *key);

static inline bool cq_is_given(const cq_reader *in, const char *key) {
    return cq_find_key(in, key).entry != NULL;
}

/* Moves a zeroed place through the entries with any of `keys`, in the order written. */
bool cq_next_entry(const cq_reader *in, const char *keys, cq_key_place *place);

/* Finds a key that must not repeat. With a `needed` form it must be given. */
cq_status cq_find_once(const cq_reader *in, const char *key, const char *needed,
                       cq_key_place *place, cq_error *error);

void cq_blame_key(const cq_reader *in, cq_key_place place, cq_error *error);

/* Passes the status on, with the place before the message if it is bad input. */
static inline cq_status cq_blame(const cq_reader *in, cq_key_place place, cq_status status,
                                 cq_error *error) {
    if (status == CQWAVE_BAD_INPUT) {
        cq_blame_key(in, place, error);
    }
    return status;
}

/* Adds the warning "subject: text" to the problem's. */
cq_status cq_remark(cq_reader *in, const char *subject, const char *text, cq_error *error);

/* For `return CQ_REFUSE(in, "key", error, "...")`. */
#define CQ_REFUSE(in, key, error, ...)                                                             \
    cq_blame(in, cq_find_key(in, key), CQ_BAD_INPUT(error, __VA_ARGS__), error)

/* ---- Values ---- */

cq_status cq_read_number(cq_reader *in, const char *key, double fallback, double *value,
                         cq_error *error);
cq_status cq_read_positive(cq_reader *in, const char *key, double fallback, double *value,
                           cq_error *error);

/* From 1 to `most`; a fallback of 0 stands for a count that is left open. */
cq_status cq_read_count(cq_reader *in, const char *key, double fallback, size_t most, size_t *count,
                        cq_error *error);

/* The origin by default. */
cq_status cq_read_point(cq_reader *in, const char *key, int dimension, cq_vec *point,
                        cq_error *error);

cq_status cq_read_word(cq_reader *in, const char *key, const char *words, int fallback, int *index,
                       cq_error *error);
cq_status cq_read_flag(cq_reader *in, const char *key, bool fallback, bool *flag, cq_error *error);
cq_status cq_read_expression(cq_reader *in, const char *key, cq_expression **expression,
                             cq_error *error);

/* Reads the key that picks a variant, checks all keys, and calls the variant's reader. */
cq_status cq_read_variant(cq_reader *in, const char *key, size_t count, const cq_variant *variants,
                          cq_error *error);

/* Gives an absolute path, and hashes the file's content. */
cq_status cq_read_path(cq_reader *in, const char *key, const char **path, cq_error *error);

/* ---- The steps of those, for values that need more care ---- */

/* These parse and check alone. A key that is left out gives an empty list. */
cq_status cq_parse_list(cq_reader *in, cq_key_place place, cq_list_form form, cq_list *list,
                        cq_error *error);
cq_status cq_find_list(cq_reader *in, const char *key, cq_list_form form, bool needed,
                       cq_list *list, cq_error *error);
cq_status cq_check_positive(const cq_reader *in, cq_key_place place, const char *what, double value,
                            cq_error *error);
cq_status cq_check_count(const cq_reader *in, cq_key_place place, double value, size_t least,
                         size_t most, cq_error *error);

/* Parses an entry and writes it to the resolved deck, but leaves the hash to the caller. */
cq_status cq_take_list(cq_reader *in, cq_key_place place, cq_list_form form, cq_list *list,
                       cq_error *error);

/* The same for a direction, which it normalises. */
cq_status cq_take_direction(cq_reader *in, cq_key_place place, cq_vec *direction, cq_error *error);

/* How far up to three numbers of a list, from `first` on, may be from what was meant. */
cq_vec cq_rounding_in(const cq_list *list, int first, int count);

/* Write and hash. */
cq_status cq_record_numbers(cq_reader *in, const char *key, size_t count, const double *values,
                            bool is_default, cq_error *error);
cq_status cq_record_text(cq_reader *in, const char *key, cq_span text, bool is_default,
                         cq_error *error);

/* Adds the hash of a setting to the section's digest. */
static inline void cq_digest(cq_reader *in, uint64_t hash) {
    in->digest += in->unhashed ? 0 : cq_hash_mix(hash);
}

static inline cq_text_buffer *cq_resolved_part(const cq_reader *in) {
    return &in->resolved->parts[in->section->kind];
}

static inline cq_list_form cq_point_form(int dimension) {
    return dimension == 2 ? (cq_list_form){"x, y in a 2D problem", 2, 2}
                          : (cq_list_form){"x, y, z in a 3D problem", 3, 3};
}

static inline cq_vec cq_vec_of(const double *values, int dimension) {
    return (cq_vec){values[0], values[1], dimension == 3 ? values[2] : 0};
}

/* One of `count` equally spaced unit vectors from +x on; exact on the axes. */
static inline cq_vec cq_on_circle(size_t index, size_t count) {
    cq_placement turn = CQ_UNPLACED;
    turn.degrees.z = 360 * (double)index / (double)count;
    return cq_place_vector(&turn, (cq_vec){1, 0, 0});
}

/* All three coordinates, in 2D too. */
static inline uint64_t cq_hash_vec(uint64_t hash, cq_vec point) {
    return cq_hash_numbers(hash, 3, (const double[]){point.x, point.y, point.z});
}
