#include "deck/pistons.h"

#include "deck/signals.h"

static cq_excerpt excerpt(const char *name) {
    return cq_excerpt_of(cq_span_of(name));
}

/* Adds to a list in a message. */
static void list_name(cq_error *list, const char *name) {
    const cq_error before = *list;
    cq_error_set(list, "%s%s'%s'", before.message, *before.message ? ", " : "", excerpt(name).text);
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

static cq_status find_obstacle(const cq_reader *in, cq_span name, cq_site *site, cq_error *error) {
    const cq_scene *scene = &in->problem->scene;
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        if (cq_span_is(name, scene->obstacles[i].name)) {
            *site = (cq_site){&scene->obstacles[i], NULL};
            return CQWAVE_OK;
        }
    }
    return CQ_REFUSE(in, "obstacle", error, "there is no obstacle '%s'; the deck has %s",
                     cq_excerpt_of(name).text, names_of_obstacles(scene).message);
}

static cq_status find_patch(const cq_reader *in, cq_span name, cq_site *site, cq_error *error) {
    const cq_scene *scene = &in->problem->scene;
    cq_error known = {0};
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        const cq_obstacle *obstacle = &scene->obstacles[i];
        for (size_t j = 0; j < obstacle->patch_count; j++) {
            if (cq_span_is(name, obstacle->patches[j].name)) {
                *site = (cq_site){obstacle, &obstacle->patches[j]};
                return CQWAVE_OK;
            }
            list_name(&known, obstacle->patches[j].name);
        }
    }
    return CQ_REFUSE(in, "patch", error, "there is no patch '%s'; the deck has %s",
                     cq_excerpt_of(name).text,
                     *known.message ? known.message : "no section [patch.NAME]");
}

static cq_status read_site(cq_reader *in, cq_site *site, cq_error *error) {
    const cq_scene *scene = &in->problem->scene;
    cq_span obstacle;
    cq_span patch;
    CQ_TRY(read_name(in, "obstacle", &obstacle, error));
    CQ_TRY(read_name(in, "patch", &patch, error));
    const bool by_obstacle = cq_is_given(in, "obstacle");
    cq_site whole = {scene->obstacles, NULL};
    CQ_TRY(by_obstacle ? find_obstacle(in, obstacle, &whole, error) : CQWAVE_OK);
    *site = whole;
    if (!cq_is_given(in, "patch")) {
        return by_obstacle || scene->obstacle_count == 1
                   ? CQWAVE_OK
                   : CQ_REFUSE(in, "obstacle", error,
                               "this key is missing; name a patch that vibrates, or one of the "
                               "obstacles %s",
                               names_of_obstacles(scene).message);
    }
    CQ_TRY(find_patch(in, patch, site, error));
    if (by_obstacle && site->obstacle != whole.obstacle) {
        return CQ_REFUSE(in, "obstacle", error, "the patch '%s' lies on '%s'; delete this key",
                         cq_excerpt_of(patch).text, excerpt(site->obstacle->name).text);
    }
    return CQWAVE_OK;
}

/* Names are not hashed, and the obstacles are sorted by place. */
static uint64_t hash_of(const cq_scene *scene, cq_site site) {
    const uint64_t hash =
        cq_hash_integer(cq_hash_key("obstacle"), (uint64_t)(site.obstacle - scene->obstacles));
    return site.patch ? cq_hash_integer(hash, site.patch->fingerprint) : hash;
}

/* Soft is the default wall, so that is as a rule a slip. */
static cq_status remark_if_soft(cq_reader *in, cq_site site, cq_error *error) {
    if (cq_wall_of(site)->kind != CQ_SOFT) {
        return CQWAVE_OK;
    }
    cq_error subject;
    cq_error_set(&subject, "the piston on '%s'",
                 excerpt(site.patch ? site.patch->name : site.obstacle->name).text);
    return cq_remark(in, subject.message,
                     "its wall is soft, so the signal prescribes the field there, as u = "
                     "-amplitude f(t); for a wall that vibrates, set boundary = hard",
                     error);
}

static cq_status append(cq_reader *in, cq_piston piston, cq_error *error) {
    cq_problem *problem = in->problem;
    cq_piston *pistons = (cq_piston *)problem->pistons;
    if (problem->piston_count == 0) {
        CQ_ALLOCATE(in->pool, pistons, in->settings->section_count, error);
    }
    pistons[problem->piston_count++] = piston;
    problem->pistons = pistons;
    return CQWAVE_OK;
}

cq_status cq_read_piston(cq_reader *in, cq_error *error) {
    cq_piston piston = {0};
    CQ_TRY(read_site(in, &piston.site, error));
    const cq_obstacle *obstacle = piston.site.obstacle;
    if (obstacle->wall.kind == CQ_FLUID) {
        return CQ_REFUSE(in, "type", error,
                         "a piston on a fluid body is not supported, and '%s' is one; give it a "
                         "hard or impedance wall",
                         excerpt(obstacle->name).text);
    }
    cq_digest(in, hash_of(&in->problem->scene, piston.site));
    CQ_TRY(
        cq_read_signal(in, obstacle->shape->bounds.low, &piston.amplitude, &piston.signal, error));
    CQ_TRY(remark_if_soft(in, piston.site, error));
    return cq_signal_is_zero(piston.signal) || piston.amplitude == 0 ? CQWAVE_OK
                                                                     : append(in, piston, error);
}
