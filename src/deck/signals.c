#include "deck/signals.h"

#include "signals/pieces.h"

/* Counts stay exact as doubles. */
static const double most_formula_steps = 1e15;

static double farthest_in_box(cq_box box, cq_vec from) {
    const cq_vec low = cq_subtract(box.low, from);
    const cq_vec high = cq_subtract(box.high, from);
    return cq_norm((cq_vec){fmax(-low.x, high.x), fmax(-low.y, high.y), fmax(-low.z, high.z)});
}

/* The longest time that sound takes from a point to an obstacle or a receiver. From an image
 * in the ground the way is never shorter. */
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
    const cq_scene *scene = &in->problem->scene;
    const double reach =
        reach_from(in->problem, scene->ground ? cq_image_of(scene, origin) : origin);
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
                 cq_excerpt_of_text(in->section->name).text, key);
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

static cq_status read_any_kind(cq_reader *in, cq_vec origin, cq_signal **signal, cq_error *error) {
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

void cq_note_if_mute(cq_reader *in, double amplitude, const cq_signal *signal) {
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
    cq_note_if_mute(in, amplitude, signal);
    if (amplitude == 0) {
        return;
    }
    in->pace.frequency = fmax(in->pace.frequency, signal->frequency);
    if (cq_is_given(in, "signal_file") && !signal->knots) {
        in->pace.sample_rate = fmax(in->pace.sample_rate, 1 / signal->piece_width);
    }
}

cq_status cq_read_signal(cq_reader *in, cq_vec origin, double *amplitude, cq_signal **signal,
                         cq_error *error) {
    CQ_TRY(cq_read_number(in, "amplitude", 1, amplitude, error));
    CQ_TRY(read_any_kind(in, origin, signal, error));
    note_signal(in, *amplitude, *signal);
    return CQWAVE_OK;
}

/* One mute wave among others has been switched off on purpose. */
cq_status cq_remark_on_mute_waves(cq_reader *in, cq_error *error) {
    const bool all = in->wave_count > 0 && in->mute_count == in->wave_count;
    return all && !in->silent_channel && !in->problem->own_data.function
               ? cq_remark(in, "the field is zero", in->mute_advice.message, error)
               : CQWAVE_OK;
}
