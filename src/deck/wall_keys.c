/* Once every wall has been read: material keys that have no effect, and reports on the others. */
#include "deck/wall_notes.h"
#include "deck/walls.h"
#include "text/words.h"

/* Miki's model is for air, which has a speed between these from -100 to 350 degrees Celsius. */
#define SLOWEST_AIR 260
#define FASTEST_AIR 500

static cq_status name_key(cq_reader *in, cq_key_place place, const char **name, cq_error *error) {
    const cq_section *section = place.section;
    return cq_format(in->scratch, name, error, "%s%s%s.%s", cq_section_schemas[section->kind].name,
                     *section->name ? "." : "", cq_excerpt_of_text(section->name).text, place.key);
}

static cq_status remark_on(cq_reader *in, cq_key_place place, const char *text, cq_error *error) {
    const char *subject;
    CQ_TRY(name_key(in, place, &subject, error));
    return cq_remark(in, subject, text, error);
}

/* A section that gives `boundary` has switched its material off on purpose. In any other that key
 * was forgotten, and the wall would be solved as something else. */
static cq_status speak_of_unused(cq_reader *in, cq_key_place place, cq_wall_kind needed,
                                 cq_error *error) {
    const cq_excerpt name = cq_excerpt_of(cq_word_at(CQ_WALL_NAMES, (int)needed));
    if (!cq_is_given(in, "boundary") && cq_wall_notes_on(in, in->section)->kind != needed) {
        cq_error_set(error, "this key has no effect without boundary = %s; add that, or remove it",
                     name.text);
        return cq_blame(in, place, CQWAVE_BAD_INPUT, error);
    }
    cq_error remark;
    cq_error_set(&remark, "this key has no effect, since no wall with boundary = %s takes it",
                 name.text);
    return remark_on(in, place, remark.message, error);
}

/* Outside patches an idle `impedance` passes, so that one deck can serve several kinds of wall. */
static cq_status check_use(cq_reader *in, cq_error *error) {
    const cq_section_kind kind = in->section->kind;
    const struct {
        const char *key;
        cq_wall_kind needed;
        bool applies;
    } keys[] = {{"impedance", CQ_IMPEDANCE, kind == CQ_SECTION_PATCH},
                {"mass", CQ_IMPEDANCE, true},
                {"stiffness", CQ_IMPEDANCE, true},
                {"absorption", CQ_IMPEDANCE, true},
                {"flow_resistivity", CQ_IMPEDANCE, true},
                {"thickness", CQ_IMPEDANCE, true},
                {"wave_speed", CQ_FLUID, kind == CQ_SECTION_OBSTACLE},
                {"density", CQ_FLUID, true}};
    for (size_t i = 0; i < CQ_COUNT_OF(keys); i++) {
        const cq_key_place place = cq_find_key(in, keys[i].key);
        if (keys[i].applies && place.entry && !*cq_use_of(in, place)) {
            CQ_TRY(speak_of_unused(in, place, keys[i].needed, error));
        }
    }
    return CQWAVE_OK;
}

static cq_status report_material(cq_reader *in, cq_error *error) {
    const cq_key_place table = cq_find_key(in, "absorption");
    if (table.entry && *cq_use_of(in, table)) {
        const char *subject;
        CQ_TRY(name_key(in, table, &subject, error));
        return cq_report_bands(in, &cq_wall_notes_on(in, in->section)->table, subject, error);
    }
    const cq_key_place layer = cq_find_key(in, "flow_resistivity");
    const double speed = in->problem->scene.wave_speed;
    if (layer.entry && *cq_use_of(in, layer) && (speed < SLOWEST_AIR || speed > FASTEST_AIR)) {
        cq_error remark;
        cq_error_set(&remark,
                     "Miki's model is for air, in metres and seconds, but problem.wave_speed is %g "
                     "and not about 343",
                     speed);
        return remark_on(in, layer, remark.message, error);
    }
    return CQWAVE_OK;
}

cq_status cq_check_wall_keys(cq_reader *in, cq_error *error) {
    for (size_t i = 0; i < in->settings->section_count; i++) {
        in->section = &in->settings->sections[i];
        const cq_section_kind kind = in->section->kind;
        if (kind == CQ_SECTION_PROBLEM || kind == CQ_SECTION_OBSTACLE || kind == CQ_SECTION_PATCH) {
            CQ_TRY(check_use(in, error));
            CQ_TRY(report_material(in, error));
        }
    }
    return CQWAVE_OK;
}
