#include "deck/deck.h"

#include "deck/patches.h"
#include "deck/walls.h"

/* A formula is scanned at a few times for each step: at first for ordinary pulses, and if it then
 * seems to be zero, as finely as it can be. */
enum { PROVISIONAL_STEPS = 1 << 14, FINE_PROVISIONAL_STEPS = 1 << 18 };

static bool has_values(const cq_section *section) {
    for (size_t i = 0; i < section->entry_count; i++) {
        if (section->entries[i].value) {
            return true;
        }
    }
    return false;
}

static cq_status read_section(cq_reader *in, const cq_section *section, cq_section_reader *read,
                              cq_error *error) {
    const cq_section_schema *schema = &cq_section_schemas[section->kind];
    in->section = section;
    in->digest = 0;
    CQ_TRY(cq_write_heading(in->pool, cq_resolved_part(in), section->kind, section->name, error));
    CQ_TRY(read(in, error));
    if (in->digest != 0) {
        cq_problem *problem = in->problem;
        *(schema->physics ? &problem->physics_fingerprint : &problem->receivers_fingerprint) +=
            cq_hash_mix(cq_hash_integer(cq_hash_key(schema->name), in->digest));
    }
    return CQWAVE_OK;
}

/* Reads every section of a kind that says anything. An obstacle or a wave that says nothing is a
 * slip, unless --set has emptied it. */
static cq_status read_any(cq_reader *in, cq_section_kind kind, cq_section_reader *read,
                          cq_error *error) {
    const cq_settings *settings = in->settings;
    for (size_t i = 0; i < settings->section_count; i++) {
        const cq_section *section = &settings->sections[i];
        const bool emptied = section->origin.file && section->overridden;
        if (section->kind == kind &&
            (has_values(section) || (cq_section_schemas[kind].named && !emptied))) {
            CQ_TRY(read_section(in, section, read, error));
            if (in->digests) {
                in->digests[i] = in->digest;
            }
        }
    }
    return CQWAVE_OK;
}

/* Reads the one section of a kind, or its defaults. */
static cq_status read_one(cq_reader *in, cq_section_kind kind, cq_section_reader *read,
                          cq_error *error) {
    const cq_settings *settings = in->settings;
    const cq_section *section = &in->absent[kind];
    for (size_t i = 0; i < settings->section_count; i++) {
        section = settings->sections[i].kind == kind ? &settings->sections[i] : section;
    }
    return read_section(in, section, read, error);
}

/* A misspelt key explains other faults, so it is reported first. */
static cq_status check_spelling(cq_reader *in, cq_error *error) {
    const cq_settings *settings = in->settings;
    for (size_t i = 0; i < settings->section_count; i++) {
        in->section = &settings->sections[i];
        if (!cq_section_schemas[in->section->kind].named) {
            CQ_TRY(cq_check_keys(in, "", error));
        }
    }
    return CQWAVE_OK;
}

static cq_status check_whole(cq_reader *in, cq_error *error) {
    const cq_problem *problem = in->problem;
    if (in->wave_count == 0 && !in->problem->own_data.function) {
        in->section = &in->absent[CQ_SECTION_INCIDENT];
        return CQ_REFUSE(in, NULL, error,
                         "there is no incident wave; add a section [incident] with a type");
    }
    if (problem->probe_count == 0 && problem->snapshots.time_count == 0 &&
        problem->direction_count == 0 && !problem->store_density) {
        in->section = &in->absent[CQ_SECTION_PROBES];
        return CQ_REFUSE(in, NULL, error,
                         "there is no receiver, so nothing would be stored; add [probes] with a "
                         "point, [snapshots] or [farfield], or set output.density = true");
    }
    if (in->decimal_comma.entry && in->doubtful_comma.entry) {
        cq_error_set(error,
                     "'%s' may be two numbers, or one with a decimal comma like that of %s; write "
                     "a decimal point, or a blank after the comma",
                     cq_excerpt_of_text(in->doubtful_comma.entry->value).text,
                     in->decimal_comma.key);
        return cq_blame(in, in->doubtful_comma, CQWAVE_BAD_INPUT, error);
    }
    return CQWAVE_OK;
}

static cq_status read_waves(cq_reader *in, cq_error *error) {
    cq_problem *problem = in->problem;
    CQ_TRY(cq_incident_create(in->pool, problem->scene.dimension, problem->scene.wave_speed,
                              &problem->incident, error));
    CQ_TRY(read_any(in, CQ_SECTION_INCIDENT, cq_read_wave, error));
    return cq_remark_on_mute_waves(in, error);
}

static cq_status read_problem(cq_reader *in, cq_deck *deck, cq_error *error) {
    const cq_problem *problem = in->problem;
    CQ_ALLOCATE(in->scratch, in->digests, in->settings->section_count, error);
    CQ_TRY(check_spelling(in, error));
    CQ_TRY(read_one(in, CQ_SECTION_PROBLEM, cq_read_medium, error));
    CQ_TRY(read_any(in, CQ_SECTION_OBSTACLE, cq_read_obstacle, error));
    CQ_TRY(cq_arrange_obstacles(in, error));
    CQ_TRY(read_any(in, CQ_SECTION_PATCH, cq_read_patch, error));
    CQ_TRY(cq_lay_patches(in, error));
    CQ_TRY(cq_check_wall_keys(in, error));
    const uint64_t before_time = problem->physics_fingerprint;
    CQ_TRY(read_one(in, CQ_SECTION_TIME, cq_read_time, error));
    const uint64_t of_time = problem->physics_fingerprint - before_time;
    CQ_TRY(read_one(in, CQ_SECTION_SPACE, cq_read_space, error));
    deck->of_space = problem->physics_fingerprint - before_time - of_time;
    CQ_TRY(read_one(in, CQ_SECTION_PARALLEL, cq_read_parallel, error));
    CQ_TRY(read_one(in, CQ_SECTION_OUTPUT, cq_read_output, error));
    CQ_TRY(read_any(in, CQ_SECTION_PROBES, cq_read_probes, error));
    CQ_TRY(read_any(in, CQ_SECTION_SNAPSHOTS, cq_read_snapshots, error));
    CQ_TRY(read_any(in, CQ_SECTION_FARFIELD, cq_read_farfield, error));
    deck->untimed = *problem;
    deck->untimed.physics_fingerprint -= of_time;
    deck->untimed_note_count = deck->notes.count;
    CQ_TRY(read_waves(in, error));
    return check_whole(in, error);
}

static void locate(const cq_problem *problem, const char *section, const char *key,
                   cq_error *error) {
    cq_settings_blame(cq_deck_of(problem)->settings, section, key, error);
}

static cq_reader reader_of(cq_pool *pool, cq_pool *scratch, cq_deck *deck, size_t steps) {
    cq_reader in = {pool,
                    scratch,
                    deck->settings,
                    &deck->problem,
                    &deck->resolved,
                    .steps = steps,
                    .notes = &deck->notes};
    for (size_t kind = 0; kind < CQ_SECTION_KIND_COUNT; kind++) {
        in.absent[kind] = (cq_section){.kind = (cq_section_kind)kind, .name = ""};
    }
    return in;
}

static cq_status read_deck(cq_pool *pool, const cq_settings *settings, cq_own_data own_data,
                           size_t steps, bool as_before, const cq_deck **deck, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_deck *made;
    CQ_ALLOCATE(pool, made, 1, error);
    *made = (cq_deck){{.own_data = own_data, .locate = locate}, .settings = settings};
    cq_reader in = reader_of(pool, &scratch, made, steps);
    in.keeps_false_walls = as_before;
    *deck = made;
    CQ_TRY(read_problem(&in, made, error));
    made->read_otherwise_before = in.lost_false_walls;
    made->pace = in.pace;
    const bool may_hide_pulse =
        !made->problem.steps_given && steps == PROVISIONAL_STEPS && in.mute_count > 0;
    return may_hide_pulse ? cq_deck_set_steps(pool, FINE_PROVISIONAL_STEPS, deck, error)
                          : CQWAVE_OK;
}

cq_status cq_deck_read(cq_pool *pool, const cq_settings *settings, cq_own_data own_data,
                       const cq_deck **deck, cq_error *error) {
    return read_deck(pool, settings, own_data, PROVISIONAL_STEPS, false, deck, error);
}

/* Only [time] and the waves, whose formulas are fitted on its grid, depend on the steps. */
cq_status cq_deck_set_steps(cq_pool *pool, size_t steps, const cq_deck **deck, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_deck *made;
    CQ_ALLOCATE(pool, made, 1, error);
    *made = **deck;
    made->problem = made->untimed;
    made->resolved.parts[CQ_SECTION_TIME] = (cq_text_buffer){0};
    made->resolved.parts[CQ_SECTION_INCIDENT] = (cq_text_buffer){0};
    cq_reader in = reader_of(pool, &scratch, made, steps);
    made->notes = (cq_notes){0};
    CQ_TRY(
        cq_notes_copy(pool, made->untimed_note_count, (*deck)->notes.lines, &made->notes, error));
    made->problem.warning_count = 0;
    made->problem.warnings = NULL;
    for (size_t i = 0; i < made->untimed.warning_count; i++) {
        CQ_RESERVE(pool, made->problem.warnings, in.warning_capacity, i + 1, error);
        made->problem.warnings[made->problem.warning_count++] = (*deck)->problem.warnings[i];
    }
    CQ_TRY(read_one(&in, CQ_SECTION_TIME, cq_read_time, error));
    CQ_TRY(read_waves(&in, error));
    made->pace = in.pace;
    *deck = made;
    return CQWAVE_OK;
}

cq_status cq_deck_set_method(cq_pool *pool, cq_method_index method, const cq_deck **deck,
                             cq_error *error) {
    if (!(*deck)->problem.method_open) {
        return CQWAVE_OK;
    }
    CQ_SCRATCH(scratch);
    cq_deck *made;
    CQ_ALLOCATE(pool, made, 1, error);
    *made = **deck;
    cq_problem *problem = &made->problem;
    const uint64_t of_rest = problem->physics_fingerprint - made->of_space;
    problem->physics_fingerprint = of_rest;
    made->resolved.parts[CQ_SECTION_SPACE] = (cq_text_buffer){0};
    cq_reader in = reader_of(pool, &scratch, made, problem->time.steps);
    in.method = &method;
    CQ_TRY(read_one(&in, CQ_SECTION_SPACE, cq_read_space, error));
    made->of_space = problem->physics_fingerprint - of_rest;
    made->untimed.physics_fingerprint += made->of_space - (*deck)->of_space;
    made->untimed.method = problem->method;
    made->untimed.method_open = false;
    made->untimed.sizes = problem->sizes;
    *deck = made;
    return CQWAVE_OK;
}

cq_status cq_deck_match_stored(cq_pool *pool, uint64_t fingerprint, const cq_deck **deck,
                               cq_error *error) {
    const cq_deck *now = *deck;
    if (!now->read_otherwise_before || now->problem.physics_fingerprint == fingerprint) {
        return CQWAVE_OK;
    }
    const cq_deck *before;
    const cq_status status = read_deck(pool, now->settings, now->problem.own_data,
                                       now->problem.time.steps, true, &before, error);
    if (status == CQWAVE_OK && before->problem.physics_fingerprint == fingerprint) {
        *deck = before;
    }
    return status == CQWAVE_BAD_INPUT ? CQWAVE_OK : status;
}

cq_status cq_deck_keep_unasked(cq_pool *pool, const cq_deck **deck, cq_error *error) {
    if ((*deck)->problem.steps_given || (*deck)->problem.tolerance_given) {
        return CQWAVE_OK;
    }
    cq_deck *made;
    CQ_ALLOCATE(pool, made, 1, error);
    *made = **deck;
    cq_text_buffer *time = &made->resolved.parts[CQ_SECTION_TIME];
    CQ_TRY(cq_comment_out(pool, time, "steps", error));
    CQ_TRY(cq_comment_out(pool, time, "tolerance", error));
    *deck = made;
    return CQWAVE_OK;
}

cq_status cq_deck_resolve(cq_pool *pool, const cq_deck *deck, cq_space_sizes sizes, int group_size,
                          const char **text, cq_error *error) {
    /* No count would give the high-order panels that were chosen, but the same request does. */
    const bool high_order = sizes.high_order.count > 0;
    const struct {
        cq_section_kind kind;
        const char *key;
        double value; /* 0 is left out */
    } chosen[] = {
        {CQ_SECTION_SPACE, "points", (double)sizes.points},
        {CQ_SECTION_SPACE, "sources", (double)sizes.sources},
        {CQ_SECTION_SPACE, "source_radius", sizes.source_radius},
        {CQ_SECTION_SPACE, "panels", (double)(high_order ? sizes.asked_panels : sizes.panels)},
        {CQ_SECTION_SPACE, "order", high_order ? (double)sizes.order : 0},
        {CQ_SECTION_PARALLEL, "group_size", group_size},
        {CQ_SECTION_PARALLEL, "transform_ranks", deck->problem.transform_ranks}};
    const cq_span solver = cq_span_of(cq_solver_name(sizes.solver));
    cq_text_buffer whole = {0};
    for (size_t kind = 0; kind < CQ_SECTION_KIND_COUNT; kind++) {
        const char *part = deck->resolved.parts[kind].text;
        CQ_TRY(cq_write_plain(pool, &whole, part ? part : "", error));
        for (size_t i = 0; i < CQ_COUNT_OF(chosen); i++) {
            if (chosen[i].kind == kind && chosen[i].value > 0) {
                CQ_TRY(cq_write_numbers(pool, &whole, chosen[i].key, 1, &chosen[i].value, error));
            }
        }
        if (kind == CQ_SECTION_SPACE && sizes.solver != CQ_SOLVER_OPEN) {
            CQ_TRY(cq_write_text(pool, &whole, "solver", solver, false, error));
        }
    }
    *text = whole.text;
    return CQWAVE_OK;
}
