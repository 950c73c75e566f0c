#include "deck/groups.h"

#include <stdio.h>
#include <stdlib.h>

/* Of a message, so that what follows the list still fits. */
enum { LONGEST_LIST = 1400 };

typedef enum likeness { SAME_NAME, OTHER_CASE, SAME_NUMBER, LIKENESS_COUNT } likeness;

static bool is_called(const cq_tag *tag, const char *name, likeness how) {
    if (how == SAME_NUMBER) {
        char *end;
        return tag->number != 0 && strtol(name, &end, 10) == tag->number && !*end;
    }
    return how == SAME_NAME ? strcmp(tag->name, name) == 0
                            : cq_span_is(cq_span_trim(cq_span_of(tag->name)), name);
}

cq_status cq_find_groups(cq_pool *pool, const cq_shape *shape, const char *name,
                         const cq_tags **found, cq_error *error) {
    *found = NULL;
    for (likeness how = SAME_NAME; how < LIKENESS_COUNT && !*found; how++) {
        for (const cq_tags *at = shape->tags; at; at = at->next) {
            if (is_called(at->tag, name, how)) {
                cq_tags *longer;
                CQ_ALLOCATE(pool, longer, 1, error);
                *longer = (cq_tags){at->tag, *found};
                *found = longer;
            }
        }
    }
    return CQWAVE_OK;
}

static int by_number_and_name(const void *first, const void *second) {
    const cq_tag *a = ((const cq_tags *)first)->tag;
    const cq_tag *b = ((const cq_tags *)second)->tag;
    return a->number != b->number ? (a->number > b->number) - (a->number < b->number)
                                  : strcmp(a->name, b->name);
}

/* Each as a set of its own. */
static cq_status sort_groups(cq_pool *pool, const cq_shape *shape, size_t *count, cq_tags **groups,
                             cq_error *error) {
    *count = 0;
    for (const cq_tags *at = shape->tags; at; at = at->next) {
        ++*count;
    }
    CQ_ALLOCATE(pool, *groups, *count, error);
    cq_tags *next = *groups;
    for (const cq_tags *at = shape->tags; at; at = at->next) {
        next++->tag = at->tag;
    }
    qsort(*groups, *count, sizeof **groups, by_number_and_name);
    return CQWAVE_OK;
}

static cq_error title_of(const cq_tag *tag) {
    const cq_excerpt name = cq_excerpt_of_text(tag->name);
    cq_error title;
    if (tag->number == 0) {
        cq_error_set(&title, "'%s'", name.text);
    } else if (*tag->name) {
        cq_error_set(&title, "'%s' (%ld)", name.text, tag->number);
    } else {
        cq_error_set(&title, "%ld", tag->number);
    }
    return title;
}

cq_status cq_list_groups(const cq_shape *shape, cq_error *list, cq_error *error) {
    CQ_SCRATCH(scratch);
    size_t count;
    cq_tags *groups;
    CQ_TRY(sort_groups(&scratch, shape, &count, &groups, error));
    *list = (cq_error){0};
    for (size_t i = 0; i < count; i++) {
        const cq_error before = *list;
        if (strlen(before.message) > LONGEST_LIST) {
            cq_error_set(list, "%s and %zu more, which check lists", before.message, count - i);
            break;
        }
        cq_error_set(list, "%s%s%s", before.message, i ? ", " : "",
                     title_of(groups[i].tag).message);
    }
    return CQWAVE_OK;
}

static cq_status note_groups_of(cq_pool *pool, const cq_obstacle *obstacle, cq_notes *notes,
                                cq_error *error) {
    CQ_SCRATCH(scratch);
    const cq_parted *parted = obstacle->parted;
    size_t count;
    cq_tags *groups;
    CQ_TRY(sort_groups(&scratch, obstacle->shape, &count, &groups, error));
    if (count > 0 && !parted) {
        CQ_TRY(cq_shape_part(&scratch, obstacle->shape, (cq_tagged_boxes){0}, &parted, error));
    }
    for (size_t i = 0; i < count; i++) {
        CQ_TRY(cq_note(pool, notes, error, "group", "%s of '%s': %s %.6g",
                       title_of(groups[i].tag).message, cq_excerpt_of_text(obstacle->name).text,
                       cq_measure_name(obstacle->shape),
                       cq_parted_select(parted, &groups[i]).measure));
    }
    return CQWAVE_OK;
}

cq_status cq_note_groups(cq_pool *pool, const cq_scene *scene, cq_notes *notes, cq_error *error) {
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        CQ_TRY(note_groups_of(pool, &scene->obstacles[i], notes, error));
    }
    return CQWAVE_OK;
}
