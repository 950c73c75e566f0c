#include "hp/functions.h"

#include "bem/panelling.h"
#include "hp/traces.h"

/* Undoing the damping magnifies the quadrature's errors, which change with the frequency. Close
 * walls magnify them too, whatever the tolerance. */
#define QUADRATURE_SHARE 1e-4
#define FINEST_QUADRATURE 4e-15
#define COARSEST_QUADRATURE 1e-10

static cq_status cut_panels(cq_pool *pool, cq_hp_space *space, cq_error *error) {
    CQ_SCRATCH(scratch);
    const cq_scene *scene = &space->problem->scene;
    const size_t count = space->graded.count;
    cq_piece *pieces;
    cq_panel_origin *origins;
    cq_panelling panelling;
    CQ_ALLOCATE(&scratch, pieces, count, error);
    CQ_ALLOCATE(&scratch, origins, count, error);
    for (size_t p = 0; p < count; p++) {
        const cq_graded_panel panel = space->graded.items[p];
        const cq_hp_side *side = &space->sides.items[panel.side];
        const double to = p + 1 < count && space->graded.items[p + 1].side == panel.side
                              ? panel.to
                              : side->side->length;
        const double misfit = cq_fit_side(side, panel.from, to, &pieces[p]);
        space->offset += (misfit + side->outline->rounding) * (to - panel.from);
        origins[p] = (cq_panel_origin){side->obstacle, side->side->marks};
        if (pieces[p].start == pieces[p].end) {
            return CQ_BAD_INPUT(error, "a panel of obstacle \"%s\" is too short for rounding",
                                side->site.obstacle->name);
        }
    }
    space->offset /= cq_scene_measure(scene);
    CQ_TRY(cq_panelling_of_pieces(pool, scene, count, pieces, origins, &panelling, error));
    return cq_functions_create(pool, space->problem, panelling, false, &space->lowest, error);
}

typedef struct builder {
    cq_pool *pool;
    cq_hp_space *space;
    size_t function_capacity, part_count, part_capacity;
    size_t *numbers; /* of each function of the lowest order, plus one */
} builder;

/* `*number` is the function's plus one, or 0 for a new one. */
static cq_status add_part(builder *state, cq_function function, size_t *number, cq_hp_part part,
                          cq_error *error) {
    cq_hp_space *space = state->space;
    if (*number == 0) {
        CQ_RESERVE(state->pool, space->functions, state->function_capacity, space->count + 1,
                   error);
        space->functions[space->count] = function;
        *number = ++space->count;
    }
    CQ_RESERVE(state->pool, space->parts, state->part_capacity, state->part_count + 1, error);
    part.function = *number - 1;
    space->parts[state->part_count++] = part;
    return CQWAVE_OK;
}

/* Only the jump acts on a hard screen. The sum of the faces, which an impedance feels, has so much
 * less energy on a short panel that it needs a function of its own. A caller's data on a soft
 * screen are the same on both faces. */
static cq_status add_degree(builder *state, size_t panel, size_t degree, cq_error *error) {
    const cq_hp_space *space = state->space;
    const cq_wall_panel *own = &space->lowest.panelling.panels[panel];
    const cq_wall_kind kind = cq_wall_of(own->site)->kind;
    const bool has_data = space->problem->own_data.function && kind != CQ_FLUID;
    const double wet[2] = {cq_is_wet(own, CQ_FRONT), cq_is_wet(own, CQ_BACK)};
    const double front = cq_facing(own) > 0;
    const double back = 1 - front;
    const struct {
        bool wanted, prescribed;
        cq_function_part traces;
    } kinds[] = {
        {kind != CQ_SOFT, false, {.values = {{front, front}, {back, back}}}},
        {kind == CQ_IMPEDANCE && wet[0] == wet[1], false, {.values = {{1, 1}, {1, 1}}}},
        {kind == CQ_SOFT && has_data, true, {.values = {{wet[0], wet[0]}, {wet[1], wet[1]}}}},
        {kind == CQ_SOFT || kind == CQ_FLUID || has_data,
         kind != CQ_SOFT && kind != CQ_FLUID,
         {.fluxes = {wet[0], wet[1]}}}};
    for (size_t i = 0; i < CQ_COUNT_OF(kinds); i++) {
        const cq_function function = {cq_form_center(&space->lowest.forms[panel]),
                                      kinds[i].prescribed, own->site};
        cq_hp_part part = {.degree = degree, .traces = kinds[i].traces};
        part.traces.panel = panel;
        CQ_TRY(kinds[i].wanted ? add_part(state, function, &(size_t){0}, part, error) : CQWAVE_OK);
    }
    return CQWAVE_OK;
}

static cq_status list_functions(cq_pool *pool, cq_hp_space *space, cq_error *error) {
    CQ_SCRATCH(scratch);
    const cq_functions *lowest = &space->lowest;
    builder state = {&scratch, .space = space};
    CQ_ALLOCATE(&scratch, state.numbers, lowest->count, error);
    CQ_ALLOCATE(pool, space->first_parts, space->graded.count + 1, error);
    for (size_t p = 0; p < space->graded.count; p++) {
        for (size_t i = lowest->first_parts[p]; i < lowest->first_parts[p + 1]; i++) {
            const size_t f = lowest->parts[i].function;
            CQ_TRY(add_part(&state, lowest->items[f], &state.numbers[f],
                            (cq_hp_part){.traces = lowest->parts[i]}, error));
        }
        for (size_t degree = 1; degree <= space->graded.items[p].degree; degree++) {
            CQ_TRY(add_degree(&state, p, degree, error));
        }
        space->first_parts[p + 1] = state.part_count;
    }
    CQ_KEEP(pool, space->functions, space->count, error);
    CQ_KEEP(pool, space->parts, state.part_count, error);
    return CQWAVE_OK;
}

static cq_status find_scales(cq_pool *pool, cq_hp_space *space, cq_error *error) {
    CQ_SCRATCH(scratch);
    const double s = 1 / cq_scene_crossing_time(&space->problem->scene);
    double *energies;
    CQ_ALLOCATE(&scratch, energies, space->count, error);
    CQ_ALLOCATE(pool, space->scales, space->count, error);
    for (size_t f = 0; f < space->count; f++) {
        space->scales[f] = 1;
    }
    for (size_t i = 0; i < space->first_parts[space->graded.count]; i++) {
        energies[space->parts[i].function] += cabs(cq_part_energy(space, &space->parts[i], s));
    }
    for (size_t f = 0; f < space->count; f++) {
        space->scales[f] = space->functions[f].prescribed ? 1 : 1 / sqrt(energies[f]);
    }
    return CQWAVE_OK;
}

static cq_hp_panel describe_panel(const cq_hp_space *space, size_t panel, const cq_piece *piece) {
    bool has_jump = false;
    bool has_flux = false;
    for (size_t i = space->first_parts[panel]; i < space->first_parts[panel + 1]; i++) {
        const cq_expansion terms = cq_expand_part(space, space->regions.items, &space->parts[i],
                                                  cq_flux_per_value(&space->lowest, panel, 1));
        has_jump |= terms.value_sum[0] != 0 || terms.jump_count > 0;
        has_flux |= terms.flux_count > 0;
    }
    return cq_hp_panel_of(piece, space->graded.items[panel].degree, has_jump, has_flux);
}

static cq_status list_panels(cq_pool *pool, cq_hp_space *space, cq_error *error) {
    CQ_ALLOCATE(pool, space->panels, space->regions.count, error);
    for (size_t r = 0; r < space->regions.count; r++) {
        const cq_region *region = &space->regions.items[r];
        CQ_ALLOCATE(pool, space->panels[r], region->copies * region->panel_count, error);
        for (size_t i = 0; i < region->copies * region->panel_count; i++) {
            const size_t panel = region->first_panel + i % region->panel_count;
            const cq_piece own = space->lowest.panelling.pieces[panel];
            const cq_piece piece = i < region->panel_count ? own : cq_piece_mirrored(own);
            space->panels[r][i] = describe_panel(space, panel, &piece);
        }
    }
    return CQWAVE_OK;
}

cq_status cq_hp_space_create(cq_pool *pool, const cq_problem *problem, cq_graded_panels graded,
                             cq_kernel *kernel, const cq_hp_space **space, cq_error *error) {
    const double wanted = problem->time.all_frequencies ? 0 : problem->time.tolerance;
    cq_hp_space *made;
    CQ_ALLOCATE(pool, made, 1, error);
    *made = (cq_hp_space){problem, .graded = graded,
                          .digits = -log(cq_clamp(QUADRATURE_SHARE * wanted, FINEST_QUADRATURE,
                                                  COARSEST_QUADRATURE))};
    *space = made;
    CQ_TRY(cq_hp_sides_create(pool, problem, &made->sides, error));
    CQ_TRY(cq_check_graded_panels(made->sides, graded, error));
    CQ_TRY(cq_gauss_rules_create(pool, &made->rules, error));
    CQ_TRY(cut_panels(pool, made, error));
    CQ_TRY(cq_regions_find(pool, &made->lowest, kernel, &made->regions, error));
    CQ_TRY(list_functions(pool, made, error));
    CQ_TRY(find_scales(pool, made, error));
    return list_panels(pool, made, error);
}
