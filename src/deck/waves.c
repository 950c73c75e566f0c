/* The sections [incident] and [incident.NAME]. */
#include "deck/reader.h"
#include "problem/flush.h"
#include "signals/pieces.h"

#define SIGNAL_KEYS "omega, delay, width, signal, signal_file, channel"

/* Counts stay exact as doubles. */
static const double most_formula_steps = 1e15;

static double farthest_in_box(cq_box box, cq_vec from) {
    const cq_vec low = cq_subtract(box.low, from);
    const cq_vec high = cq_subtract(box.high, from);
    return cq_norm((cq_vec){fmax(-low.x, high.x), fmax(-low.y, high.y), fmax(-low.z, high.z)});
}

/* The longest time that sound takes from a point to an obstacle or a receiver. */
static double reach_from(const cq_problem *problem, cq_vec from) {
    double distance = farthest_in_box(problem->scene.bounds, from);
    for (size_t i = 0; i < problem->probe_count; i++) {
        distance = fmax(distance, cq_distance(problem->probes[i], from));
    }
    const cq_snapshot_grid *grid = &problem->snapshots;
    if (grid->time_count > 0) {
        const cq_vec corner = cq_snapshot_point(grid, grid->column_count - 1, grid->row_count - 1);
        distance = fmax(distance, farthest_in_box((cq_box){grid->origin, corner}, from));
    }
    return distance / problem->scene.wave_speed;
}

static cq_status read_formula(cq_reader *in, cq_vec origin, cq_signal **signal, cq_error *error) {
    cq_expression *formula;
    CQ_TRY(cq_read_expression(in, "signal", &formula, error));
    const cq_time_settings *time = &in->problem->time;
    const double step = time->final / (double)time->steps;
    const double reach = reach_from(in->problem, origin);
    /* The solver's window starts before 0 and is padded well past the final time. */
    const double steps_before = ceil((time->final + reach) / step);
    const double spare_steps = 128; /* more than the shortest taper */
    const double steps_after = ceil((3 * time->final + reach) / step) + spare_steps;
    if (steps_before + steps_after > most_formula_steps) {
        return CQ_REFUSE(
            in, "signal", error,
            "the wave needs %.3g to reach the obstacles and receivers, which is beyond "
            "the limit of %g time steps; check the units",
            reach, most_formula_steps / 2);
    }
    const cq_time_grid times = {-steps_before * step, step,
                                (size_t)(steps_before + steps_after) + 1};
    return cq_blame(in, cq_find_key(in, "signal"),
                    cq_signal_formula(in->pool, formula, times, signal, error), error);
}

static cq_status read_burst(cq_reader *in, cq_signal **signal, cq_error *error) {
    if (!cq_is_given(in, "omega")) {
        return CQ_REFUSE(in, "omega", error,
                         "this key is missing; give omega, delay and width, or else signal or "
                         "signal_file");
    }
    double omega;
    double delay;
    double width;
    CQ_TRY(cq_read_number(in, "omega", CQ_NO_NUMBER, &omega, error));
    CQ_TRY(cq_read_number(in, "delay", CQ_NO_NUMBER, &delay, error));
    CQ_TRY(cq_read_positive(in, "width", CQ_NO_NUMBER, &width, error));
    return cq_blame(in, cq_find_key(in, "omega"),
                    cq_signal_burst(in->pool, omega, delay, width, signal, error), error);
}

/* As --set names it. */
static cq_error full_key(const cq_reader *in, const char *key) {
    cq_error name;
    cq_error_set(&name, "incident%s%s.%s", *in->section->name ? "." : "",
                 cq_excerpt_of(cq_span_of(in->section->name)).text, key);
    return name;
}

static cq_status read_recording(cq_reader *in, size_t channel, cq_signal **signal,
                                cq_error *error) {
    const char *path;
    cq_channels channels;
    CQ_TRY(cq_read_path(in, "signal_file", &path, error));
    const cq_status status = cq_signal_read(in->pool, path, channel, signal, &channels, error);
    const bool past_last = channels.count > 0 && channel > channels.count;
    CQ_TRY(cq_blame(in, cq_find_key(in, past_last ? "channel" : "signal_file"), status, error));
    if (channels.audible == 0) {
        return CQWAVE_OK;
    }
    cq_error note;
    cq_error_set(&note, "channel %zu is silent, and channel %zu is not; set %s = %zu", channel,
                 channels.audible, full_key(in, "channel").message, channels.audible);
    in->silent_channel = true;
    return cq_remark(in, path, note.message, error);
}

/* `origin` is where the wave shows the signal without delay. */
static cq_status read_signal(cq_reader *in, cq_vec origin, cq_signal **signal, cq_error *error) {
    const bool formula = cq_is_given(in, "signal");
    const bool file = cq_is_given(in, "signal_file");
    size_t channel = 1;
    if (cq_is_given(in, "channel")) {
        CQ_TRY(cq_read_count(in, "channel", 1, CQ_LARGEST_COUNT, &channel, error));
    }
    if (channel > 1 && !file) {
        return CQ_REFUSE(in, "channel", error,
                         "only a sound file has channels; give signal_file, or delete this key");
    }
    if (!formula && !file) {
        return read_burst(in, signal, error);
    }
    if (formula && file) {
        return CQ_REFUSE(in, "signal_file", error, "give either signal or signal_file, not both");
    }
    /* The keys of the burst give way, but a slip in them is still one. */
    for (cq_key_place place = {0}; cq_next_entry(in, "omega, delay, width", &place);) {
        cq_list unused;
        CQ_TRY(
            cq_find_list(in, place.key, (cq_list_form){"a number", 1, 1}, false, &unused, error));
    }
    return formula ? read_formula(in, origin, signal, error)
                   : read_recording(in, channel, signal, error);
}

/* Keeps the advice for a wave that is zero everywhere. `signal` may be null. */
static void note_if_mute(cq_reader *in, double amplitude, const cq_signal *signal) {
    if (amplitude != 0 && !(signal && cq_signal_is_zero(signal))) {
        return;
    }
    in->mute_count++;
    if (amplitude == 0) {
        cq_error_set(&in->mute_advice, "the amplitude is zero; set %s to another value",
                     full_key(in, "amplitude").message);
    } else if (cq_is_given(in, "signal")) {
        cq_error_set(
            &in->mute_advice,
            "the formula is zero until well past the final time; change %s, or increase time.final",
            full_key(in, "signal").message);
    } else if (cq_is_given(in, "signal_file")) {
        cq_error_set(&in->mute_advice, "every sample of the signal is zero; set %s to another file",
                     full_key(in, "signal_file").message);
    } else {
        cq_error_set(&in->mute_advice,
                     "the burst is a sine, and its frequency is zero; set %s to another value",
                     full_key(in, "omega").message);
    }
}

static void note_signal(cq_reader *in, double amplitude, const cq_signal *signal) {
    note_if_mute(in, amplitude, signal);
    if (amplitude == 0) {
        return;
    }
    in->pace.frequency = fmax(in->pace.frequency, signal->frequency);
    if (cq_is_given(in, "signal_file") && !signal->knots) {
        in->pace.sample_rate = fmax(in->pace.sample_rate, 1 / signal->piece_width);
    }
}

/* One mute wave among others has been switched off on purpose. */
cq_status cq_remark_on_mute_waves(cq_reader *in, cq_error *error) {
    const bool all = in->wave_count > 0 && in->mute_count == in->wave_count;
    return all && !in->silent_channel && !in->problem->own_data.function
               ? cq_remark(in, "the field is zero", in->mute_advice.message, error)
               : CQWAVE_OK;
}

static cq_status check_center(const cq_reader *in, const char *what, cq_vec center, bool on_wall,
                              cq_error *error) {
    return cq_blame(in, cq_find_key(in, "center"),
                    cq_check_in_fluid(&in->problem->scene, center, what, on_wall, error), error);
}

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
    const cq_obstacle *nearest;
    const bool on_wall = cq_scene_clearance(scene, *center, &nearest) == 0 || moved;
    if (on_wall && nearest->wall.kind == CQ_SOFT) {
        return CQ_REFUSE(in, "center", error,
                         "the source is on the boundary of '%s', which is soft, so the total field "
                         "would be zero; move it into the fluid",
                         cq_excerpt_of(cq_span_of(nearest->name)).text);
    }
    CQ_TRY(check_center(in, "the source", *center, true, error));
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
    cq_digest(in, cq_hash_vec(cq_hash_key("direction"), direction));
    CQ_TRY(cq_read_number(in, "amplitude", 1, &amplitude, error));
    CQ_TRY(read_signal(in, (cq_vec){0, 0, 0}, &signal, error));
    note_signal(in, amplitude, signal);
    return cq_blame(
        in, cq_find_key(in, NULL),
        cq_incident_add_plane(in->problem->incident, amplitude, direction, signal, error), error);
}

static cq_status read_gaussian(cq_reader *in, cq_error *error) {
    cq_vec center;
    double sharpness;
    double amplitude;
    CQ_TRY(cq_read_point(in, "center", in->problem->scene.dimension, &center, error));
    CQ_TRY(check_center(in, "the centre of the pulse", center, false, error));
    CQ_TRY(cq_read_positive(in, "sharpness", CQ_NO_NUMBER, &sharpness, error));
    CQ_TRY(cq_read_number(in, "amplitude", 1, &amplitude, error));
    note_if_mute(in, amplitude, NULL);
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
                         *in->section->name ? "." : "",
                         cq_excerpt_of(cq_span_of(in->section->name)).text);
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
    *list = (cq_foci){list->count + 1, places};
    return CQWAVE_OK;
}

static cq_status read_point_source(cq_reader *in, cq_error *error) {
    cq_vec center;
    double amplitude;
    cq_signal *signal = NULL;
    CQ_TRY(read_source_center(in, &center, error));
    CQ_TRY(check_probes_apart(in, center, error));
    center = cq_settle_source(&in->problem->scene, center);
    CQ_TRY(cq_read_number(in, "amplitude", 1, &amplitude, error));
    CQ_TRY(read_signal(in, center, &signal, error));
    note_signal(in, amplitude, signal);
    CQ_TRY(amplitude != 0 ? list_point_source(in, center, error) : CQWAVE_OK);
    return cq_blame(in, cq_find_key(in, NULL),
                    cq_incident_add_point(in->problem->incident, amplitude, center, signal, error),
                    error);
}

static const cq_variant types[] = {
    {"plane", "direction, " SIGNAL_KEYS, read_plane_wave},
    {"gaussian", "center, sharpness", read_gaussian},
    {"point", "center, " SIGNAL_KEYS, read_point_source},
};

cq_status cq_read_wave(cq_reader *in, cq_error *error) {
    in->wave_count++;
    return cq_read_variant(in, "type", CQ_COUNT_OF(types), types, error);
}
