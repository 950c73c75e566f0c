#include "bem/functions.h"

#define NO_FUNCTION SIZE_MAX

/* Wedges that are parted by screens alone make a family. Adding a constant to all of them changes
 * no jump, so the family's head has no hat of its own: it has the sum of them all, which only an
 * impedance feels. */
typedef struct wedge {
    size_t head;
    bool pinned;   /* by a soft wall or ground, to the source term there */
    bool driven;   /* that may be other than zero, */
    cq_site site;  /* and is this site's */
    bool anchored; /* of a head: some wedge of the family is pinned, or lies on a body */
    bool yielding; /* of a head: some wall is not hard */
    size_t function;
} wedge;

typedef struct site_function {
    cq_site site;
    size_t function;
} site_function;

typedef struct builder {
    cq_pool *scratch;
    const cq_problem *problem;
    cq_functions *functions;
    bool local_drives;
    wedge *wedges;
    size_t item_capacity, part_count, part_capacity;
    size_t piston_count, piston_capacity;
    site_function *pistons;
} builder;

static bool is_driven(const cq_problem *problem, cq_site site) {
    return problem->own_data.function || cq_has_piston(problem, site);
}

static wedge *head_of(wedge *wedges, size_t index) {
    while (wedges[index].head != index) {
        index = wedges[index].head = wedges[wedges[index].head].head;
    }
    return &wedges[index];
}

static void join_families(const cq_panelling *panelling, wedge *wedges) {
    for (size_t w = 0; w < panelling->wedge_count; w++) {
        wedges[w] = (wedge){.head = w, .function = NO_FUNCTION};
    }
    for (size_t p = 0; p < panelling->panel_count; p++) {
        const cq_wall_panel *panel = &panelling->panels[p];
        const bool screen = cq_is_wet(panel, CQ_FRONT) && cq_is_wet(panel, CQ_BACK);
        /* By the oriented normal, so that a file's winding does not choose the head. */
        for (int a = 0; screen && a < panelling->dimension; a++) {
            const size_t head = head_of(wedges, panel->wedges[!panel->reversed][a])->head;
            head_of(wedges, panel->wedges[panel->reversed][a])->head = head;
        }
    }
}

static void describe_corner(builder *state, const cq_wall_panel *panel, int face, int corner) {
    const cq_scene *scene = &state->problem->scene;
    const cq_wall_kind kind = cq_wall_of(panel->site)->kind;
    const cq_vec vertex = state->functions->panelling.vertices[panel->vertices[corner]];
    const bool grounded = scene->ground == CQ_SOFT_GROUND && cq_height_of(scene, vertex) == 0;
    wedge *here = &state->wedges[panel->wedges[face][corner]];
    wedge *head = head_of(state->wedges, panel->wedges[face][corner]);
    here->pinned |= kind == CQ_SOFT || grounded;
    if (kind == CQ_SOFT && !grounded && !here->driven && is_driven(state->problem, panel->site)) {
        here->driven = true;
        here->site = panel->site;
    }
    head->anchored |= here->pinned || !cq_is_wet(panel, !face);
    head->yielding |= kind != CQ_HARD;
}

static void describe_wedges(builder *state) {
    const cq_panelling *panelling = &state->functions->panelling;
    join_families(panelling, state->wedges);
    for (size_t p = 0; p < panelling->panel_count; p++) {
        for (int face = 0; face < 2; face++) {
            for (int a = 0; a < panelling->dimension && cq_is_wet(&panelling->panels[p], face);
                 a++) {
                describe_corner(state, &panelling->panels[p], face, a);
            }
        }
    }
}

/* Makes the function unless `*index` names one already. */
static cq_status provide(builder *state, cq_function function, size_t *index, cq_error *error) {
    cq_functions *functions = state->functions;
    if (*index == NO_FUNCTION) {
        CQ_RESERVE(state->scratch, functions->items, state->item_capacity, functions->count + 1,
                   error);
        functions->items[functions->count] = function;
        *index = functions->count++;
    }
    return CQWAVE_OK;
}

/* Pistons move a site as one, so one function can serve all of it. A caller's data need one for
 * each panel or wedge. */
static cq_status provide_drive(builder *state, cq_site site, cq_vec anchor, size_t *index,
                               cq_error *error) {
    const cq_function function = {anchor, true, site};
    if (state->local_drives) {
        return provide(state, function, index, error);
    }
    size_t i = 0;
    while (i < state->piston_count && (state->pistons[i].site.obstacle != site.obstacle ||
                                       state->pistons[i].site.patch != site.patch)) {
        i++;
    }
    if (i == state->piston_count) {
        CQ_RESERVE(state->scratch, state->pistons, state->piston_capacity, i + 1, error);
        state->pistons[state->piston_count++] = (site_function){site, NO_FUNCTION};
    }
    CQ_TRY(provide(state, function, &state->pistons[i].function, error));
    *index = state->pistons[i].function;
    return CQWAVE_OK;
}

/* Finds or adds a function's part on the last panel so far. */
static cq_status part_of(builder *state, size_t panel, size_t function, cq_function_part **part,
                         cq_error *error) {
    cq_functions *functions = state->functions;
    size_t i = functions->first_parts[panel];
    while (i < state->part_count && functions->parts[i].function != function) {
        i++;
    }
    if (i == state->part_count) {
        CQ_RESERVE(state->scratch, functions->parts, state->part_capacity, i + 1, error);
        functions->parts[state->part_count++] =
            (cq_function_part){.function = function, .panel = panel};
    }
    *part = &functions->parts[i];
    return CQWAVE_OK;
}

static cq_status add_hat(builder *state, size_t panel, int face, int corner, wedge *owner,
                         cq_error *error) {
    const cq_vec vertex = state->functions->forms[panel].corners[corner];
    cq_function_part *part;
    CQ_TRY(owner->driven
               ? provide_drive(state, owner->site, vertex, &owner->function, error)
               : provide(state, (cq_function){.anchor = vertex}, &owner->function, error));
    CQ_TRY(part_of(state, panel, owner->function, &part, error));
    part->values[face][corner] = 1;
    return CQWAVE_OK;
}

static cq_status add_hats(builder *state, size_t panel, int face, int corner, cq_error *error) {
    const size_t index = state->functions->panelling.panels[panel].wedges[face][corner];
    wedge *here = &state->wedges[index];
    wedge *head = head_of(state->wedges, index);
    if ((head->anchored || here != head) && (!here->pinned || here->driven)) {
        CQ_TRY(add_hat(state, panel, face, corner, here, error));
    }
    return !head->anchored && head->yielding ? add_hat(state, panel, face, corner, head, error)
                                             : CQWAVE_OK;
}

/* Only the sum of a soft screen's two fluxes acts, so they share an unknown. */
static cq_status add_flux(builder *state, size_t panel, cq_error *error) {
    const cq_wall_panel *own = &state->functions->panelling.panels[panel];
    const cq_wall_kind kind = cq_wall_of(own->site)->kind;
    const cq_vec center = cq_form_center(&state->functions->forms[panel]);
    size_t function = NO_FUNCTION;
    if (kind == CQ_SOFT || kind == CQ_FLUID) {
        CQ_TRY(provide(state, (cq_function){.anchor = center}, &function, error));
    } else if (is_driven(state->problem, own->site)) {
        CQ_TRY(provide_drive(state, own->site, center, &function, error));
    } else {
        return CQWAVE_OK;
    }
    cq_function_part *part;
    CQ_TRY(part_of(state, panel, function, &part, error));
    for (int face = 0; face < 2; face++) {
        part->fluxes[face] = cq_is_wet(own, face);
    }
    return CQWAVE_OK;
}

static cq_status add_panel(builder *state, size_t panel, cq_error *error) {
    const cq_panelling *panelling = &state->functions->panelling;
    const cq_wall_panel *own = &panelling->panels[panel];
    for (int a = 0; a < panelling->dimension; a++) {
        for (int side = 0; side < 2; side++) {
            const int face = side != own->reversed;
            CQ_TRY(cq_is_wet(own, face) ? add_hats(state, panel, face, a, error) : CQWAVE_OK);
        }
    }
    CQ_TRY(add_flux(state, panel, error));
    state->functions->first_parts[panel + 1] = state->part_count;
    return CQWAVE_OK;
}

static cq_status list_supports(cq_pool *pool, const builder *state, cq_error *error) {
    cq_functions *functions = state->functions;
    CQ_ALLOCATE(pool, functions->first_supports, functions->count + 1, error);
    CQ_ALLOCATE(pool, functions->supports, state->part_count, error);
    size_t *firsts = functions->first_supports;
    for (size_t i = 0; i < state->part_count; i++) {
        firsts[functions->parts[i].function]++;
    }
    for (size_t f = 0; f < functions->count; f++) {
        firsts[f + 1] += firsts[f];
    }
    for (size_t i = state->part_count; i-- > 0;) {
        functions->supports[--firsts[functions->parts[i].function]] = i;
    }
    return CQWAVE_OK;
}

cq_status cq_functions_create(cq_pool *pool, const cq_problem *problem, cq_panelling panelling,
                              bool local, cq_functions *functions, cq_error *error) {
    CQ_SCRATCH(scratch);
    builder state = {&scratch, problem, .functions = functions,
                     .local_drives = local || problem->own_data.function};
    *functions = (cq_functions){&problem->scene, .panelling = panelling};
    CQ_TRY(cq_panel_forms_create(pool, &panelling, &functions->forms, error));
    CQ_ALLOCATE(pool, functions->first_parts, panelling.panel_count + 1, error);
    CQ_ALLOCATE(&scratch, state.wedges, panelling.wedge_count, error);
    describe_wedges(&state);
    for (size_t p = 0; p < panelling.panel_count; p++) {
        CQ_TRY(add_panel(&state, p, error));
    }
    CQ_KEEP(pool, functions->items, functions->count, error);
    CQ_KEEP(pool, functions->parts, state.part_count, error);
    return list_supports(pool, &state, error);
}
