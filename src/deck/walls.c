#include "deck/walls.h"

#include "deck/wall_notes.h"
#include "text/text.h"
#include "text/words.h"

typedef enum material { NO_MATERIAL, LUMPED, ABSORBING, POROUS, MATERIAL_COUNT } material;

static const char *const material_keys[MATERIAL_COUNT] = {[LUMPED] = "impedance, mass, stiffness",
                                                          [ABSORBING] = "absorption",
                                                          [POROUS] = "flow_resistivity, thickness"};

/* The sections that speak of one wall, the narrowest first. */
typedef struct scope {
    size_t count;
    const cq_section *sections[3];
} scope;

static cq_key_place first_key_of(const cq_section *section, material made_of) {
    for (size_t i = 0; i < section->entry_count; i++) {
        const cq_entry *entry = &section->entries[i];
        if (entry->value && cq_word_index(material_keys[made_of], cq_span_of(entry->key)) >= 0) {
            return (cq_key_place){section, entry->key, entry};
        }
    }
    return (cq_key_place){0};
}

static material material_in(const cq_section *section) {
    for (material made_of = LUMPED; made_of < MATERIAL_COUNT; made_of++) {
        if (first_key_of(section, made_of).entry) {
            return made_of;
        }
    }
    return NO_MATERIAL;
}

/* ---- What one section says. It is hashed with each wall, as it holds there. ---- */

static cq_status refuse_two_materials(const cq_reader *in, cq_error *error) {
    const material first = material_in(in->section);
    for (material other = first + 1; first != NO_MATERIAL && other < MATERIAL_COUNT; other++) {
        const cq_key_place place = first_key_of(in->section, other);
        if (place.entry) {
            cq_error_set(error,
                         "%s and %s describe two kinds of material; keep one of them in a section",
                         first_key_of(in->section, first).key, place.key);
            return cq_blame(in, place, CQWAVE_BAD_INPUT, error);
        }
    }
    return CQWAVE_OK;
}

static cq_status check_passive(cq_reader *in, const char *key, cq_error *error) {
    double value = 0;
    if (cq_is_given(in, key)) {
        CQ_TRY(cq_read_number(in, key, CQ_NO_NUMBER, &value, error));
    }
    if (value < 0) {
        return CQ_REFUSE(in, key, error,
                         "a negative %s makes an active wall, which gives out energy; a passive "
                         "one needs a positive value or 0, not %s",
                         key, cq_number_format(value).text);
    }
    return value == 0 ? CQWAVE_OK
                      : cq_check_positive(in, cq_find_key(in, key), "the value", value, error);
}

static cq_status check_positive(cq_reader *in, const char *key, cq_error *error) {
    double value;
    return cq_is_given(in, key) ? cq_read_positive(in, key, CQ_NO_NUMBER, &value, error)
                                : CQWAVE_OK;
}

static cq_status read_keys(cq_reader *in, cq_error *error) {
    const cq_section_kind kind = in->section->kind;
    in->unhashed = true;
    if (kind == CQ_SECTION_PROBLEM || cq_is_given(in, "boundary")) {
        int boundary;
        CQ_TRY(cq_read_word(in, "boundary", CQ_WALL_NAMES, CQ_SOFT, &boundary, error));
    }
    CQ_TRY(refuse_two_materials(in, error));
    CQ_TRY(check_passive(in, "impedance", error));
    CQ_TRY(check_passive(in, "mass", error));
    CQ_TRY(check_passive(in, "stiffness", error));
    CQ_TRY(check_positive(in, "flow_resistivity", error));
    CQ_TRY(check_positive(in, "thickness", error));
    if (cq_is_given(in, "absorption")) {
        CQ_TRY(cq_read_bands(in, &cq_wall_notes_on(in, in->section)->table, error));
    }
    if (kind == CQ_SECTION_OBSTACLE) {
        CQ_TRY(check_positive(in, "wave_speed", error));
        CQ_TRY(check_positive(in, "density", error));
    }
    in->unhashed = false;
    return CQWAVE_OK;
}

cq_status cq_read_common_wall(cq_reader *in, cq_error *error) {
    CQ_ALLOCATE(in->scratch, in->walls, in->settings->section_count, error);
    for (size_t i = 0; i < in->settings->section_count; i++) {
        CQ_ALLOCATE(in->scratch, in->walls[i].used, in->settings->sections[i].entry_count, error);
    }
    return read_keys(in, error);
}

/* ---- One wall ---- */

static scope scope_of(const cq_reader *in, const cq_section *enclosing) {
    scope made = {1, {in->section}};
    if (enclosing) {
        made.sections[made.count++] = enclosing;
    }
    made.sections[made.count] = &in->absent[CQ_SECTION_PROBLEM];
    for (size_t i = 0; i < in->settings->section_count; i++) {
        if (in->settings->sections[i].kind == CQ_SECTION_PROBLEM) {
            made.sections[made.count] = &in->settings->sections[i];
        }
    }
    made.count++;
    return made;
}

static cq_key_place narrowest(const scope *within, const char *key) {
    for (size_t i = 0; i < within->count; i++) {
        const cq_entry *entry = cq_section_last(within->sections[i], key);
        if (entry && entry->value) {
            return (cq_key_place){within->sections[i], key, entry};
        }
    }
    return (cq_key_place){within->sections[0], key, NULL};
}

/* The narrowest material, with the scope cut short of any section that names another. */
static material narrow_to_material(scope *within) {
    material found = NO_MATERIAL;
    for (size_t i = 0; i < within->count; i++) {
        const material named = material_in(within->sections[i]);
        if (found != NO_MATERIAL && named != NO_MATERIAL && named != found) {
            within->count = i;
        }
        found = found == NO_MATERIAL ? named : found;
    }
    return found;
}

/* 0 if it is left out. */
static cq_status take_number(cq_reader *in, const scope *within, const char *key, double *value,
                             cq_error *error) {
    const cq_key_place place = narrowest(within, key);
    *value = 0;
    if (place.entry) {
        cq_list list;
        CQ_TRY(cq_parse_list(in, place, (cq_list_form){"a number", 1, 1}, &list, error));
        *value = list.values[0];
        *cq_use_of(in, place) = true;
    }
    if (*value != 0) {
        cq_digest(in, cq_hash_numbers(cq_hash_key(key), 1, value));
    }
    return CQWAVE_OK;
}

static cq_status take_lumped(cq_reader *in, const scope *within, cq_wall *wall, cq_error *error) {
    cq_oscillator *branch;
    CQ_ALLOCATE(in->pool, branch, 1, error);
    CQ_TRY(take_number(in, within, "impedance", &branch->resistance, error));
    CQ_TRY(take_number(in, within, "mass", &branch->mass, error));
    CQ_TRY(take_number(in, within, "stiffness", &branch->stiffness, error));
    if (branch->mass > 0 || branch->stiffness > 0) {
        wall->branch_count = 1;
        wall->branches = branch;
    } else if (branch->resistance > 0) {
        wall->impedance = branch->resistance;
    } else {
        cq_error_set(error, "without a mass or a stiffness the impedance must be positive (greater "
                            "than 0); for Z = 0 write boundary = soft");
        return cq_blame(in, narrowest(within, "impedance"), CQWAVE_BAD_INPUT, error);
    }
    return CQWAVE_OK;
}

static void take_fitted(cq_reader *in, const scope *within, cq_wall *wall) {
    const cq_key_place place = narrowest(within, "absorption");
    const cq_band_table *table = &cq_wall_notes_on(in, place.section)->table;
    *cq_use_of(in, place) = true;
    *wall = table->wall;
    cq_digest(in, cq_hash_bands(table));
}

static cq_status take_porous(cq_reader *in, const scope *within, cq_wall *wall, cq_error *error) {
    double resistivity;
    double thickness;
    CQ_TRY(take_number(in, within, "flow_resistivity", &resistivity, error));
    CQ_TRY(take_number(in, within, "thickness", &thickness, error));
    if (resistivity == 0 || thickness == 0) {
        cq_error_set(error, "a porous layer also needs the key %s",
                     thickness == 0 ? "thickness, in metres" : "flow_resistivity, in Pa s / m^2");
        return cq_blame(in, narrowest(within, thickness == 0 ? "flow_resistivity" : "thickness"),
                        CQWAVE_BAD_INPUT, error);
    }
    wall->layer = cq_porous_layer_of(resistivity, thickness, in->problem->scene.wave_speed);
    return CQWAVE_OK;
}

static cq_status take_material(cq_reader *in, scope within, cq_key_place boundary, cq_wall *wall,
                               cq_error *error) {
    switch (narrow_to_material(&within)) {
    case LUMPED:
        return take_lumped(in, &within, wall, error);
    case ABSORBING:
        take_fitted(in, &within, wall);
        return CQWAVE_OK;
    case POROUS:
        return take_porous(in, &within, wall, error);
    default:
        break;
    }
    cq_error_set(error, "the key impedance is missing; add impedance = Z, a positive number "
                        "relative to the fluid's, or describe the wall by mass and stiffness, by "
                        "absorption, or by flow_resistivity and thickness");
    return cq_blame(in, boundary, CQWAVE_BAD_INPUT, error);
}

static cq_status take_fluid(cq_reader *in, cq_key_place boundary, cq_wall *wall, cq_error *error) {
    if (in->section->kind == CQ_SECTION_PATCH) {
        return CQ_REFUSE(in, "boundary", error,
                         "a patch cannot be fluid, nor lie on a fluid body; boundary = fluid "
                         "fills a whole closed obstacle");
    }
    const cq_scene *scene = &in->problem->scene;
    const cq_obstacle *obstacle = &scene->obstacles[scene->obstacle_count - 1];
    if (!obstacle->shape->closed) {
        cq_error_set(error,
                     "boundary = fluid needs a closed obstacle, but '%s' is open: it is or "
                     "includes a thin screen, which has no inside to fill",
                     cq_excerpt_of_text(obstacle->name).text);
        return cq_blame(in, boundary, CQWAVE_BAD_INPUT, error);
    }
    cq_key_place place;
    CQ_TRY(cq_find_once(in, "wave_speed", "the speed in this fluid body", &place, error));
    CQ_TRY(cq_find_once(in, "density", "this fluid body's density over the outer fluid's", &place,
                        error));
    const scope own = {1, {in->section}}; /* the wave_speed of [problem] is the outer fluid's */
    CQ_TRY(take_number(in, &own, "wave_speed", &wall->wave_speed, error));
    return take_number(in, &own, "density", &wall->density, error);
}

static cq_wall_kind kind_at(cq_key_place boundary) {
    return boundary.entry ? (cq_wall_kind)cq_word_index(
                                CQ_WALL_NAMES, cq_span_trim(cq_span_of(boundary.entry->value)))
                          : CQ_SOFT;
}

cq_status cq_read_wall(cq_reader *in, const cq_section *enclosing, cq_wall *wall, cq_error *error) {
    CQ_TRY(read_keys(in, error));
    const scope within = scope_of(in, enclosing);
    const cq_key_place boundary = narrowest(&within, "boundary");
    *wall = (cq_wall){.kind = kind_at(boundary)};
    cq_wall_notes_on(in, in->section)->kind = wall->kind;
    if (wall->kind != CQ_SOFT) {
        cq_digest(
            in, cq_hash_text(cq_hash_key("boundary"), cq_word_at(CQ_WALL_NAMES, (int)wall->kind)));
    }
    if (wall->kind == CQ_FLUID) {
        return take_fluid(in, boundary, wall, error);
    }
    return wall->kind == CQ_IMPEDANCE ? take_material(in, within, boundary, wall, error)
                                      : CQWAVE_OK;
}
