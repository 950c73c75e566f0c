#include "deck/site_names.h"

/* Adds to a list in a message. */
static void list_name(cq_error *list, const char *name) {
    const cq_error before = *list;
    cq_error_set(list, "%s%s'%s'", before.message, *before.message ? ", " : "",
                 cq_excerpt_of_text(name).text);
}

static cq_error names_of_obstacles(const cq_scene *scene) {
    cq_error list = {0};
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        list_name(&list, scene->obstacles[i].name);
    }
    return list;
}

/* An empty span if the key is left out. */
static cq_status read_name(cq_reader *in, const char *key, cq_span *name, cq_error *error) {
    cq_key_place place;
    CQ_TRY(cq_find_once(in, key, NULL, &place, error));
    *name = cq_span_unquote(cq_span_of(place.entry ? place.entry->value : ""));
    return place.entry ? cq_write_text(in->pool, cq_resolved_part(in), key, *name, true, error)
                       : CQWAVE_OK;
}

/* A section without a name is called by its kind, which another may have as its name. */
static cq_status check_unique(const cq_reader *in, const char *key, size_t matches,
                              cq_error *error) {
    return matches == 1
               ? CQWAVE_OK
               : CQ_REFUSE(in, key, error, "this names both [%s] and [%s.%s]; rename one of them",
                           key, key, key);
}

static cq_status find_patch(const cq_reader *in, cq_span name, cq_site *site, cq_error *error) {
    const cq_scene *scene = &in->problem->scene;
    cq_error known = {0};
    size_t matches = 0;
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        const cq_obstacle *obstacle = &scene->obstacles[i];
        for (size_t j = 0; j < obstacle->patch_count; j++) {
            if (cq_span_is(name, obstacle->patches[j].name)) {
                *site = (cq_site){obstacle, &obstacle->patches[j]};
                matches++;
            }
            list_name(&known, obstacle->patches[j].name);
        }
    }
    return matches > 0 ? check_unique(in, "patch", matches, error)
                       : CQ_REFUSE(in, "patch", error, "there is no patch '%s'; the deck has %s",
                                   cq_excerpt_of(name).text,
                                   *known.message ? known.message : "no section [patch.NAME]");
}

cq_status cq_read_named_obstacle(cq_reader *in, const char *other_choice,
                                 const cq_obstacle **obstacle, cq_error *error) {
    const cq_scene *scene = &in->problem->scene;
    cq_span name;
    CQ_TRY(read_name(in, "obstacle", &name, error));
    *obstacle = scene->obstacles;
    if (!cq_is_given(in, "obstacle")) {
        return scene->obstacle_count == 1
                   ? CQWAVE_OK
                   : CQ_REFUSE(in, "obstacle", error,
                               "this key is missing; name %sone of the obstacles %s", other_choice,
                               names_of_obstacles(scene).message);
    }
    size_t matches = 0;
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        if (cq_span_is(name, scene->obstacles[i].name)) {
            *obstacle = &scene->obstacles[i];
            matches++;
        }
    }
    return matches > 0
               ? check_unique(in, "obstacle", matches, error)
               : CQ_REFUSE(in, "obstacle", error, "there is no obstacle '%s'; the deck has %s",
                           cq_excerpt_of(name).text, names_of_obstacles(scene).message);
}

cq_status cq_read_named_site(cq_reader *in, cq_site *site, cq_error *error) {
    const bool by_patch = cq_is_given(in, "patch");
    const cq_obstacle *named = NULL;
    if (!by_patch || cq_is_given(in, "obstacle")) {
        CQ_TRY(cq_read_named_obstacle(in, "a patch that vibrates, or ", &named, error));
    }
    *site = (cq_site){named, NULL};
    if (!by_patch) {
        return CQWAVE_OK;
    }
    cq_span patch;
    CQ_TRY(read_name(in, "patch", &patch, error));
    CQ_TRY(find_patch(in, patch, site, error));
    if (named && site->obstacle != named) {
        return CQ_REFUSE(in, "obstacle", error, "the patch '%s' lies on '%s'; delete this key",
                         cq_excerpt_of(patch).text, cq_excerpt_of_text(site->obstacle->name).text);
    }
    return CQWAVE_OK;
}
