#include "deck/patches.h"

#include "deck/groups.h"
#include "deck/site_names.h"
#include "deck/walls.h"
#include "text/words.h"

typedef struct draft {
    cq_patch patch;
    const cq_obstacle *obstacle;
    cq_key_place selector; /* its box, or its last group */
    cq_tagged_box tagged;  /* without a tag unless it has a box */
} draft;

struct cq_patch_drafts {
    size_t count, capacity;
    draft *items;
};

/* ---- One section ---- */

/* An obstacle keeps the very name of its section, unless that is empty. */
static const cq_section *section_of(const cq_settings *settings, const cq_obstacle *obstacle) {
    const cq_section *found = NULL;
    for (size_t i = 0; i < settings->section_count; i++) {
        const cq_section *section = &settings->sections[i];
        if (section->kind == CQ_SECTION_OBSTACLE &&
            (section->name == obstacle->name || (!found && !*section->name))) {
            found = section;
        }
    }
    return found;
}

static cq_status read_box(cq_reader *in, draft *made, uint64_t *hash, cq_error *error) {
    const size_t count = 2 * (size_t)in->problem->scene.dimension;
    const cq_list_form form = {count == 4 ? "xmin, xmax, ymin, ymax in a 2D problem"
                                          : "xmin, xmax, ymin, ymax, zmin, zmax in a 3D problem",
                               count, count};
    cq_list list;
    CQ_TRY(cq_find_once(in, "box", form.text, &made->selector, error));
    CQ_TRY(cq_take_list(in, made->selector, form, &list, error));
    double ends[2][3] = {{0}};
    for (size_t i = 0; i < count; i++) {
        ends[i % 2][i / 2] = list.values[i];
        if (i % 2 && list.values[i] < list.values[i - 1]) {
            return CQ_REFUSE(in, "box", error, "%cmin is above %cmax; write %s", "xyz"[i / 2],
                             "xyz"[i / 2], form.text);
        }
    }
    cq_tag *tag;
    cq_tags *tags;
    CQ_ALLOCATE(in->pool, tag, 1, error);
    CQ_ALLOCATE(in->pool, tags, 1, error);
    tag->name = made->patch.name;
    tags->tag = tag;
    made->patch.tags = tags;
    made->tagged = (cq_tagged_box){{cq_vec_of(ends[0], 3), cq_vec_of(ends[1], 3)}, tag};
    *hash = cq_hash_numbers(cq_hash_key("box"), count, list.values);
    return CQWAVE_OK;
}

static cq_status refuse_group(const cq_reader *in, const cq_obstacle *obstacle, cq_key_place place,
                              cq_error *error) {
    const cq_excerpt group = cq_excerpt_of_text(place.entry->value);
    const cq_excerpt name = cq_excerpt_of_text(obstacle->name);
    cq_error known;
    CQ_TRY(cq_list_groups(obstacle->shape, &known, error));
    if (obstacle->shape->tags) {
        cq_error_set(error, "unknown group '%s'; the groups of '%s' are %s%s", group.text,
                     name.text, known.message,
                     strchr(group.text, ',') ? "; give each group a line of its own" : "");
    } else {
        cq_error_set(error, "unknown group '%s': '%s' has no groups, since %s; select by a box",
                     group.text, name.text,
                     obstacle->shape->meshed ? "its file names none" : "it is no mesh");
    }
    return cq_blame(in, place, CQWAVE_BAD_INPUT, error);
}

/* Up to its last # or ;, or empty without one. */
static cq_span before_last_comment(cq_span text) {
    while (text.end > text.start && !strchr("#;", *--text.end)) {
    }
    return cq_span_trim(text);
}

/* A name may hold a # or a ; that would start a comment in any other value, as "Wall #2" does. The
 * longest reading that names a group holds. */
static cq_status read_group(cq_reader *in, draft *made, cq_error *error) {
    const cq_entry *entry = made->selector.entry;
    const char *shortest = entry->uncut + strlen(entry->value);
    for (cq_span name = cq_span_of(entry->uncut); name.end >= shortest;
         name = before_last_comment(name)) {
        const char *text;
        const cq_tags *found;
        CQ_TRY(cq_span_copy(in->scratch, name, &text, error));
        CQ_TRY(cq_find_groups(in->pool, made->obstacle->shape, text, &found, error));
        if (found) {
            CQ_TRY(cq_tags_unite(in->pool, &made->patch.tags, found, error));
            return cq_write_text(in->pool, cq_resolved_part(in), "group", name, true, error);
        }
    }
    return refuse_group(in, made->obstacle, made->selector, error);
}

/* The hash is that of the set, however its members are spelt. */
static cq_status read_groups(cq_reader *in, draft *made, uint64_t *hash, cq_error *error) {
    while (cq_next_entry(in, "group", &made->selector)) {
        CQ_TRY(read_group(in, made, error));
    }
    *hash = 0;
    for (const cq_tags *at = made->patch.tags; at; at = at->next) {
        const uint64_t of_name = cq_hash_text(cq_hash_key("group"), cq_span_of(at->tag->name));
        *hash += cq_hash_mix(cq_hash_integer(of_name, (uint64_t)at->tag->number));
    }
    return CQWAVE_OK;
}

static cq_status read_selection(cq_reader *in, draft *made, uint64_t *hash, cq_error *error) {
    const bool by_box = cq_is_given(in, "box");
    if (by_box != cq_is_given(in, "group")) {
        return (by_box ? read_box : read_groups)(in, made, hash, error);
    }
    if (by_box) {
        return CQ_REFUSE(in, "box", error, "give either group lines or a box, not both");
    }
    cq_error known;
    CQ_TRY(cq_list_groups(made->obstacle->shape, &known, error));
    return CQ_REFUSE(in, NULL, error, "the patch selects nothing; give a box%s%s",
                     *known.message ? ", or a group out of " : ", since its obstacle has no group",
                     known.message);
}

cq_status cq_read_patch(cq_reader *in, cq_error *error) {
    draft made = {.patch.name = *in->section->name ? in->section->name : "patch"};
    CQ_TRY(cq_check_keys(in, "", error));
    CQ_TRY(cq_read_named_obstacle(in, "", &made.obstacle, error));
    if (made.obstacle->wall.kind == CQ_FLUID) {
        return CQ_REFUSE(in, NULL, error,
                         "a patch on a fluid body is not supported, and '%s' is one; boundary = "
                         "fluid holds for a whole obstacle",
                         cq_excerpt_of_text(made.obstacle->name).text);
    }
    uint64_t selection = 0;
    CQ_TRY(read_selection(in, &made, &selection, error));
    const cq_section *enclosing = section_of(in->settings, made.obstacle);
    made.patch.fingerprint =
        cq_hash_integer(selection, in->digests[enclosing - in->settings->sections]);
    cq_digest(in, made.patch.fingerprint);
    CQ_TRY(cq_read_wall(in, enclosing, &made.patch.wall, error));
    if (!in->patches) {
        CQ_ALLOCATE(in->scratch, in->patches, 1, error);
    }
    struct cq_patch_drafts *drafts = in->patches;
    CQ_RESERVE(in->scratch, drafts->items, drafts->capacity, drafts->count + 1, error);
    drafts->items[drafts->count++] = made;
    return CQWAVE_OK;
}

/* ---- The patches of one obstacle ---- */

static cq_status refuse_empty(const cq_reader *in, const draft *own, cq_error *error) {
    const cq_shape *shape = own->obstacle->shape;
    cq_error known;
    CQ_TRY(cq_list_groups(shape, &known, error));
    cq_error_set(
        error,
        "the patch selects nothing: %s of '%s' lies in it. That obstacle reaches from %s to %s%s%s",
        shape->meshed ? "no element's centre" : "no more than a sliver",
        cq_excerpt_of_text(own->obstacle->name).text,
        cq_point_describe(shape, shape->bounds.low).text,
        cq_point_describe(shape, shape->bounds.high).text,
        shape->tags ? ", and its groups are " : "", known.message);
    return cq_blame(in, own->selector, CQWAVE_BAD_INPUT, error);
}

static cq_status measure(const cq_reader *in, draft *own, cq_error *error) {
    const cq_scene *scene = &in->problem->scene;
    const cq_part part = cq_parted_select(own->obstacle->parted, own->patch.tags);
    if (part.measure == 0) {
        return refuse_empty(in, own, error);
    }
    if (scene->ground != CQ_NO_GROUND &&
        cq_height_of(scene, part.bounds.high) <= cq_ground_rounding(own->obstacle->shape->bounds)) {
        cq_error_set(error,
                     "the patch selects nothing that the fluid touches: it lies in the ground");
        return cq_blame(in, own->selector, CQWAVE_BAD_INPUT, error);
    }
    own->patch.measure = part.measure;
    own->patch.bounds = part.bounds;
    own->patch.point = part.point;
    return CQWAVE_OK;
}

static cq_status check_apart(const cq_reader *in, const draft *own, const cq_patch *other,
                             cq_error *error) {
    const cq_parted *parted = own->obstacle->parted;
    double shared = 0;
    for (const cq_part *part = parted->parts; part < parted->parts + parted->count; part++) {
        const bool both =
            cq_tags_meet(part->tags, own->patch.tags) && cq_tags_meet(part->tags, other->tags);
        shared += both ? part->measure : 0;
    }
    if (shared == 0) {
        return CQWAVE_OK;
    }
    const cq_shape *shape = own->obstacle->shape;
    cq_error known;
    CQ_TRY(cq_list_groups(shape, &known, error));
    cq_error_set(
        error,
        "the patches '%s' and '%s' overlap, by %s %s of %.6g; each place on '%s' can have one "
        "wall%s%s",
        cq_excerpt_of_text(other->name).text, cq_excerpt_of_text(own->patch.name).text,
        shape->dimension == 2 ? "a" : "an", cq_measure_name(shape), shared,
        cq_excerpt_of_text(own->obstacle->name).text, shape->tags ? ". Its groups are " : "",
        known.message);
    return cq_blame(in, own->selector, CQWAVE_BAD_INPUT, error);
}

static cq_status part_obstacle(cq_reader *in, cq_obstacle *obstacle, cq_error *error) {
    const struct cq_patch_drafts *drafts = in->patches;
    cq_tagged_box *boxes;
    size_t count = 0;
    bool has_patches = false;
    CQ_ALLOCATE(in->scratch, boxes, drafts->count, error);
    for (const draft *own = drafts->items; own < drafts->items + drafts->count; own++) {
        has_patches |= own->obstacle == obstacle;
        if (own->obstacle == obstacle && own->tagged.tag) {
            boxes[count++] = own->tagged;
        }
    }
    return has_patches ? cq_shape_part(in->pool, obstacle->shape, (cq_tagged_boxes){count, boxes},
                                       &obstacle->parted, error)
                       : CQWAVE_OK;
}

static cq_status lay_on(cq_reader *in, cq_obstacle *obstacle, cq_error *error) {
    const struct cq_patch_drafts *drafts = in->patches;
    cq_patch *patches;
    CQ_ALLOCATE(in->pool, patches, drafts->count, error);
    CQ_TRY(part_obstacle(in, obstacle, error));
    obstacle->patches = patches;
    for (draft *own = drafts->items; own < drafts->items + drafts->count; own++) {
        if (own->obstacle != obstacle) {
            continue;
        }
        CQ_TRY(measure(in, own, error));
        for (size_t i = 0; i < obstacle->patch_count; i++) {
            CQ_TRY(check_apart(in, own, &patches[i], error));
        }
        patches[obstacle->patch_count++] = own->patch;
    }
    return CQWAVE_OK;
}

static cq_error describe(const cq_wall *wall) {
    cq_error text;
    if (wall->kind != CQ_IMPEDANCE) {
        cq_error_set(&text, "%s", cq_excerpt_of(cq_word_at(CQ_WALL_NAMES, (int)wall->kind)).text);
    } else if (wall->layer.depth > 0) {
        cq_error_set(&text, "a porous layer");
    } else if (wall->branch_count == 0) {
        cq_error_set(&text, "impedance %g", wall->impedance);
    } else if (wall->branch_count == 1) {
        cq_error_set(&text, "impedance %g + %g s + %g / s", wall->branches->resistance,
                     wall->branches->mass, wall->branches->stiffness);
    } else {
        cq_error_set(&text, "a fitted impedance");
    }
    return text;
}

static cq_status note_patch(cq_reader *in, const draft *own, cq_error *error) {
    return cq_note(in->pool, in->notes, error, "patch", "'%s' on '%s': %s %.6g, %s",
                   cq_excerpt_of_text(own->patch.name).text,
                   cq_excerpt_of_text(own->obstacle->name).text,
                   cq_measure_name(own->obstacle->shape), own->patch.measure,
                   describe(&own->patch.wall).message);
}

cq_status cq_lay_patches(cq_reader *in, cq_error *error) {
    const cq_scene *scene = &in->problem->scene;
    for (size_t i = 0; in->patches && i < scene->obstacle_count; i++) {
        CQ_TRY(lay_on(in, &scene->obstacles[i], error));
    }
    for (size_t i = 0; in->patches && i < in->patches->count; i++) {
        CQ_TRY(note_patch(in, &in->patches->items[i], error));
    }
    return CQWAVE_OK;
}
