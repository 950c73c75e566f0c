#include "deck/pistons.h"

#include "deck/signals.h"
#include "deck/site_names.h"
#include "problem/sites.h"

/* Names are not hashed, and the obstacles are sorted by place. */
static uint64_t hash_of(const cq_scene *scene, cq_site site) {
    const uint64_t hash =
        cq_hash_integer(cq_hash_key("obstacle"), (uint64_t)(site.obstacle - scene->obstacles));
    return site.patch ? cq_hash_integer(hash, site.patch->fingerprint) : hash;
}

static bool is_soft_all_over(const cq_obstacle *obstacle) {
    bool soft = true;
    for (size_t i = 0; i < cq_site_count(obstacle); i++) {
        const cq_site site = cq_site_at(obstacle, i);
        soft &= cq_wall_of(site)->kind == CQ_SOFT || cq_site_measure(site) == 0;
    }
    return soft;
}

/* Soft is the default wall, so that is as a rule a slip. A soft patch is not: it was asked for. */
static cq_status remark_if_soft(cq_reader *in, const cq_piston *piston, cq_error *error) {
    const cq_site site = piston->site;
    if (piston->spares_soft && (cq_wall_of(site)->kind != CQ_SOFT || cq_site_measure(site) == 0)) {
        return CQWAVE_OK;
    }
    cq_error subject;
    cq_error_set(&subject, "the piston on '%s'",
                 cq_excerpt_of_text(site.patch ? site.patch->name : site.obstacle->name).text);
    return cq_remark(in, subject.message,
                     piston->spares_soft
                         ? "its wall is soft outside its patches, and stays at u = 0 there; for "
                           "all of it to vibrate, set boundary = hard, or else name a patch"
                         : "its wall is soft, so the signal prescribes the field there, as u = "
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
    CQ_TRY(cq_read_named_site(in, &piston.site, error));
    const cq_obstacle *obstacle = piston.site.obstacle;
    if (obstacle->wall.kind == CQ_FLUID) {
        return CQ_REFUSE(in, "type", error,
                         "a piston on a fluid body is not supported, and '%s' is one; give it a "
                         "hard or impedance wall",
                         cq_excerpt_of_text(obstacle->name).text);
    }
    cq_digest(in, hash_of(&in->problem->scene, piston.site));
    CQ_TRY(
        cq_read_signal(in, obstacle->shape->bounds.low, &piston.amplitude, &piston.signal, error));
    piston.spares_soft =
        piston.site.patch ? piston.site.patch->wall.kind != CQ_SOFT : !is_soft_all_over(obstacle);
    CQ_TRY(remark_if_soft(in, &piston, error));
    return cq_signal_is_zero(piston.signal) || piston.amplitude == 0 ? CQWAVE_OK
                                                                     : append(in, piston, error);
}
