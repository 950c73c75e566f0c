/* The groups of a mesh's file, as a deck names them and as messages list them. */
#pragma once

#include "deck/notes.h"
#include "problem/scene.h"
#include "text/span.h"

/* The groups of that name; failing that in another letter case; failing that of that number. The
 * set is empty if there is none. */
cq_status cq_find_groups(cq_pool *pool, const cq_shape *shape, const char *name,
                         const cq_tags **found, cq_error *error);

/* Such as "'cone' (2), 'cabinet' (1), 7"; a long list is cut short. */
cq_status cq_list_groups(const cq_shape *shape, cq_error *list, cq_error *error);

/* A line for each group of each obstacle, with its length or area. */
cq_status cq_note_groups(cq_pool *pool, const cq_scene *scene, cq_notes *notes, cq_error *error);

static inline const char *cq_measure_name(const cq_shape *shape) {
    return shape->dimension == 2 ? "length" : "area";
}
