/* The sections [incident] and [incident.NAME]. */
#include "deck/pistons.h"
#include "deck/places.h"
#include "deck/signals.h"
#include "problem/flush.h"

/* A source that was moved onto a wall needs its digits to be accepted again. */
static cq_status read_source_center(cq_reader *in, cq_vec *center, cq_error *error) {
    const cq_scene *scene = &in->problem->scene;
    cq_list list;
    CQ_TRY(cq_find_list(in, "center", cq_point_form(scene->dimension), false, &list, error));
    bool moved = false;
    if (list.count > 0) {
        *center = cq_vec_of(list.values, scene->dimension);
        moved = cq_make_flush(scene, cq_rounding_in(&list, 0, scene->dimension), center);
    }
    cq_vec typed;
    in->unwritten = moved;
    CQ_TRY(cq_read_point(in, "center", scene->dimension, &typed, error));
    in->unwritten = false;
    *center = moved ? *center : typed;
    CQ_TRY(cq_blame(in, cq_find_key(in, "center"), cq_check_source_place(scene, *center, error),
                    error));
    return moved ? cq_write_digits(in->pool, cq_resolved_part(in), "center", list.count, list.texts,
                                   error)
                 : CQWAVE_OK;
}

static cq_status read_plane_wave(cq_reader *in, cq_error *error) {
    cq_key_place place;
    cq_vec direction;
    double amplitude;
    cq_signal *signal = NULL;
    CQ_TRY(cq_find_once(in, "direction", cq_point_form(in->problem->scene.dimension).text, &place,
                        error));
    CQ_TRY(cq_take_direction(in, place, &direction, error));
    if (cq_leaves_ground_plane(&in->problem->scene, direction, 1)) {
        return CQ_REFUSE(in, "direction", error,
                         "the wave travels upwards, and so would come from below the ground; give "
                         "the wave that comes down, to which its reflection is added");
    }
    cq_digest(in, cq_hash_vec(cq_hash_key("direction"), direction));
    CQ_TRY(cq_read_signal(in, (cq_vec){0, 0, 0}, &amplitude, &signal, error));
    return cq_blame(
        in, cq_find_key(in, NULL),
        cq_incident_add_plane(in->problem->incident, amplitude, direction, signal, error), error);
}

static cq_status read_gaussian(cq_reader *in, cq_error *error) {
    cq_vec center;
    double sharpness;
    double amplitude;
    CQ_TRY(cq_read_point(in, "center", in->problem->scene.dimension, &center, error));
    CQ_TRY(cq_blame(in, cq_find_key(in, "center"),
                    cq_check_pulse_place(&in->problem->scene, center, error), error));
    CQ_TRY(cq_read_positive(in, "sharpness", CQ_NO_NUMBER, &sharpness, error));
    CQ_TRY(cq_read_number(in, "amplitude", 1, &amplitude, error));
    cq_note_if_mute(in, amplitude, NULL);
    return cq_blame(
        in, cq_find_key(in, NULL),
        cq_incident_add_gaussian(in->problem->incident, amplitude, center, sharpness, error),
        error);
}

static cq_status check_probes_apart(const cq_reader *in, cq_vec source, cq_error *error) {
    const cq_problem *problem = in->problem;
    const double rounding =
        64 * DBL_EPSILON * (cq_norm(source) + cq_box_diagonal(problem->scene.bounds));
    for (size_t i = 0; i < problem->probe_count; i++) {
        if (cq_distance(problem->probes[i], source) <= rounding) {
            cq_error_set(error,
                         "the probe is on the point source of [incident%s%s], where the field is "
                         "infinite; move one of them",
                         *in->section->name ? "." : "", cq_excerpt_of_text(in->section->name).text);
            return cq_blame_probe(in, i, error);
        }
    }
    return CQWAVE_OK;
}

static bool precedes(cq_vec a, cq_vec b) {
    return a.x != b.x ? a.x < b.x : (a.y != b.y ? a.y < b.y : a.z < b.z);
}

static cq_status list_point_source(cq_reader *in, cq_vec center, cq_error *error) {
    cq_foci *list = &in->problem->point_sources;
    size_t place = 0;
    while (place < list->count && precedes(list->points[place], center)) {
        place++;
    }
    if (place < list->count && !precedes(center, list->points[place])) {
        return CQWAVE_OK;
    }
    CQ_RESERVE(in->pool, in->source_places, in->source_capacity, list->count + 1, error);
    cq_vec *places = in->source_places;
    memmove(places + place + 1, places + place, (list->count - place) * sizeof *places);
    places[place] = center;
    *list = (cq_foci){list->count + 1, .points = places};
    return CQWAVE_OK;
}

static cq_status read_point_source(cq_reader *in, cq_error *error) {
    cq_vec center;
    double amplitude;
    cq_signal *signal = NULL;
    CQ_TRY(read_source_center(in, &center, error));
    CQ_TRY(check_probes_apart(in, center, error));
    center = cq_settle_source(&in->problem->scene, center);
    CQ_TRY(cq_read_signal(in, center, &amplitude, &signal, error));
    CQ_TRY(amplitude != 0 ? list_point_source(in, center, error) : CQWAVE_OK);
    return cq_blame(in, cq_find_key(in, NULL),
                    cq_incident_add_point(in->problem->incident, amplitude, center, signal, error),
                    error);
}

static const cq_variant types[] = {
    {"plane", "direction, " CQ_SIGNAL_KEYS, read_plane_wave},
    {"gaussian", "center, sharpness", read_gaussian},
    {"point", "center, " CQ_SIGNAL_KEYS, read_point_source},
    {"piston", "patch, obstacle, " CQ_SIGNAL_KEYS, cq_read_piston},
};

cq_status cq_read_wave(cq_reader *in, cq_error *error) {
    in->wave_count++;
    in->problem->incident->image_sign = cq_image_sign(&in->problem->scene);
    return cq_read_variant(in, "type", CQ_COUNT_OF(types), types, error);
}
