#include "hp/matrix.h"

#include "bem/function_kinds.h"
#include "hp/pairs.h"
#include "hp/traces.h"

/* The parts of a block's rows or columns in one fluid, panel by panel. */
typedef struct margin {
    size_t count;
    struct stretch {
        size_t panel; /* among the fluid's */
        struct term *first, *end;
    } * stretches;
    struct term {
        size_t position;
        cq_expansion traces;
    } * terms;
    size_t *positions; /* by function, plus one; zero outside `gather` */
    bool *listed;      /* by panel; likewise */
} margin;

typedef struct hp_matrix {
    cq_operator base;
    const cq_hp_space *space;
    cq_hp_pairs **pairs;    /* by region */
    size_t *first_supports; /* of each function, and one more */
    size_t *supports;       /* its panels */
    margin rows, columns;
} hp_matrix;

typedef struct assembly {
    const cq_hp_space *space;
    const cq_region *region;
    const cq_hp_panel *panels;
    cq_hp_pairs *pairs;
    const cq_block *block;
    cq_complex s;
    size_t copy;
} assembly;

static void gather(const hp_matrix *self, const assembly *state, size_t count,
                   const size_t *functions, margin *side) {
    const cq_hp_space *space = self->space;
    const size_t first = state->region->first_panel;
    side->count = 0;
    for (size_t i = 0; i < count; i++) {
        const size_t f = functions[i];
        side->positions[f] = i + 1;
        for (size_t j = self->first_supports[f]; j < self->first_supports[f + 1]; j++) {
            const size_t panel = self->supports[j];
            if (panel >= first && panel < first + state->region->panel_count &&
                !side->listed[panel]) {
                side->listed[panel] = true;
                side->stretches[side->count++].panel = panel - first;
            }
        }
    }
    struct term *next = side->terms;
    for (struct stretch *at = side->stretches; at < side->stretches + side->count; at++) {
        const size_t panel = first + at->panel;
        const cq_complex flux_per_value = cq_flux_per_value(&space->lowest, panel, state->s);
        side->listed[panel] = false;
        at->first = next;
        for (size_t i = space->first_parts[panel]; i < space->first_parts[panel + 1]; i++) {
            const size_t position = side->positions[space->parts[i].function];
            if (position > 0) {
                *next++ =
                    (struct term){position - 1, cq_expand_part(space, state->region,
                                                               &space->parts[i], flux_per_value)};
            }
        }
        at->end = next;
    }
    for (size_t i = 0; i < count; i++) {
        side->positions[functions[i]] = 0;
    }
}

static inline cq_complex moment(const cq_hp_moments *moments, cq_hp_layer layer, size_t a,
                                size_t b) {
    return cq_complex_of(moments->of[layer][0][a][b], moments->of[layer][1][a][b]);
}

/* Between the test's jump or flux and the source's. */
static inline cq_complex layer_between(const cq_hp_moments *moments, cq_hp_layer layer,
                                       const cq_expansion *test, const cq_expansion *source) {
    const bool of_jump[2] = {layer == CQ_HP_TANGENTS || layer == CQ_HP_ADJOINT,
                             layer == CQ_HP_TANGENTS || layer == CQ_HP_DOUBLE};
    cq_complex sum = 0;
    for (size_t a = 0; a < (of_jump[0] ? test->jump_count : test->flux_count); a++) {
        cq_complex inner = 0;
        for (size_t b = 0; b < (of_jump[1] ? source->jump_count : source->flux_count); b++) {
            inner += (of_jump[1] ? source->jump : source->flux)[b] *
                     moment(moments, layer, test->shapes[a], source->shapes[b]);
        }
        sum += (of_jump[0] ? test->jump : test->flux)[a] * inner;
    }
    return sum;
}

/* Swapping test and source keeps the hypersingular and single layers, and negates the other two. So
 * the moments serve the entries with the tests as rows, those with the sources as rows, or both. */
static cq_status add_pair(const assembly *state, struct stretch tests, struct stretch sources,
                          bool direct, bool mirrored, cq_error *error) {
    const cq_scene *scene = &state->space->problem->scene;
    const cq_region *region = state->region;
    const cq_hp_moments *moments;
    CQ_TRY(cq_hp_pair_moments(state->pairs, tests.panel,
                              sources.panel + state->copy * region->panel_count, &moments, error));
    const double of_jump = cq_copy_jump_sign(scene, state->copy) / region->density;
    const double of_flux = cq_copy_flux_sign(scene, state->copy) / region->density;
    const cq_complex wavenumber = cq_kernel_wavenumber(region->kernel);
    const cq_complex square = wavenumber * wavenumber;
    const cq_block *block = state->block;
    for (const struct term *source = sources.first; moments && source < sources.end; source++) {
        for (const struct term *test = tests.first; test < tests.end; test++) {
            const cq_expansion *a = &test->traces;
            const cq_expansion *b = &source->traces;
            cq_complex even = of_flux * layer_between(moments, CQ_HP_SINGLE, a, b);
            if (a->jump_count > 0 && b->jump_count > 0) {
                even +=
                    of_jump * (a->slope * b->slope *
                                   moment(moments, CQ_HP_SINGLE, a->slope_shape, b->slope_shape) +
                               square * layer_between(moments, CQ_HP_TANGENTS, a, b));
            }
            const cq_complex odd = of_flux * layer_between(moments, CQ_HP_ADJOINT, a, b) -
                                   of_jump * layer_between(moments, CQ_HP_DOUBLE, a, b);
            if (direct) {
                block->entries[source->position * block->stride + test->position] += even + odd;
            }
            if (mirrored) {
                block->entries[test->position * block->stride + source->position] += even - odd;
            }
        }
    }
    return CQWAVE_OK;
}

static void add_overlaps(const assembly *state, struct stretch rows, struct stretch columns) {
    for (const struct term *column = columns.first; column < columns.end; column++) {
        for (const struct term *row = rows.first; row < rows.end; row++) {
            state->block->entries[column->position * state->block->stride + row->position] +=
                cq_overlap_of(state->region, &row->traces, &column->traces);
        }
    }
}

/* The shorter panel is the test, whichever has the rows, so each pair has one set of moments. */
static cq_status add_layers(const hp_matrix *self, const assembly *state, cq_error *error) {
    const bool diagonal = cq_block_is_diagonal(state->block);
    for (size_t j = 0; j < self->columns.count; j++) {
        const struct stretch column = self->columns.stretches[j];
        for (size_t i = 0; i < (diagonal ? j + 1 : self->rows.count); i++) {
            const struct stretch row = self->rows.stretches[i];
            const double longer =
                state->panels[row.panel].piece.length - state->panels[column.panel].piece.length;
            const bool both = diagonal && i < j;
            CQ_TRY(longer > 0 || (longer == 0 && row.panel > column.panel)
                       ? add_pair(state, column, row, both, true, error)
                       : add_pair(state, row, column, true, both, error));
            if (row.panel == column.panel && state->copy == 0) {
                add_overlaps(state, row, column);
            }
        }
    }
    return CQWAVE_OK;
}

static void prescribe_rows(const cq_hp_space *space, const cq_block *block) {
    for (size_t i = 0; i < block->row_count; i++) {
        for (size_t j = 0; space->functions[block->rows[i]].prescribed && j < block->column_count;
             j++) {
            block->entries[j * block->stride + i] = block->rows[i] == block->columns[j];
        }
    }
}

static cq_status fill(cq_operator *base, cq_frequency frequency, const cq_block *block,
                      cq_error *error) {
    hp_matrix *self = (hp_matrix *)base;
    const cq_hp_space *space = self->space;
    for (size_t j = 0; block->row_count > 0 && j < block->column_count; j++) {
        memset(block->entries + j * block->stride, 0, block->row_count * sizeof *block->entries);
    }
    for (size_t r = 0; r < space->regions.count; r++) {
        assembly state = {space, &space->regions.items[r], space->panels[r], self->pairs[r],
                          block, .s = frequency.s};
        gather(self, &state, block->row_count, block->rows, &self->rows);
        gather(self, &state, block->column_count, block->columns, &self->columns);
        cq_hp_pairs_tune(state.pairs, frequency);
        for (; state.copy < state.region->copies; state.copy++) {
            CQ_TRY(add_layers(self, &state, error));
        }
    }
    prescribe_rows(space, block);
    return CQWAVE_OK;
}

static void expect(cq_operator *base, double top_frequency, size_t solve_count) {
    const hp_matrix *self = (const hp_matrix *)base;
    const cq_regions *regions = &self->space->regions;
    for (size_t r = 0; r < regions->count; r++) {
        const double speed = cq_region_speed(&self->space->problem->scene, &regions->items[r]);
        cq_hp_pairs_expect(self->pairs[r], (1 + 8 * DBL_EPSILON) * top_frequency / speed,
                           solve_count);
    }
}

static cq_status create_margin(cq_pool *pool, const cq_hp_space *space, margin *side,
                               cq_error *error) {
    CQ_ALLOCATE(pool, side->stretches, space->graded.count, error);
    CQ_ALLOCATE(pool, side->terms, space->first_parts[space->graded.count], error);
    CQ_ALLOCATE(pool, side->positions, space->count, error);
    CQ_ALLOCATE(pool, side->listed, space->graded.count, error);
    return CQWAVE_OK;
}

static cq_status list_supports(cq_pool *pool, hp_matrix *self, cq_error *error) {
    const cq_hp_space *space = self->space;
    const size_t part_count = space->first_parts[space->graded.count];
    CQ_ALLOCATE(pool, self->first_supports, space->count + 1, error);
    CQ_ALLOCATE(pool, self->supports, part_count, error);
    for (size_t i = 0; i < part_count; i++) {
        self->first_supports[space->parts[i].function]++;
    }
    for (size_t f = 0; f < space->count; f++) {
        self->first_supports[f + 1] += self->first_supports[f];
    }
    for (size_t i = part_count; i-- > 0;) {
        self->supports[--self->first_supports[space->parts[i].function]] =
            space->parts[i].traces.panel;
    }
    return CQWAVE_OK;
}

/* The functions' scales have balanced the entries already. */
static cq_status offer_compression(cq_pool *pool, hp_matrix *self, cq_error *error) {
    const cq_hp_space *space = self->space;
    double *balances;
    size_t *kinds;
    bool *symmetric;
    CQ_ALLOCATE(pool, balances, space->count, error);
    CQ_ALLOCATE(pool, kinds, space->count, error);
    CQ_ALLOCATE(pool, symmetric, space->count, error);
    for (size_t r = 0; r < space->regions.count; r++) {
        const size_t *firsts = space->first_parts + space->regions.items[r].first_panel;
        for (size_t i = firsts[0]; i < firsts[space->regions.items[r].panel_count]; i++) {
            const size_t f = space->parts[i].function;
            kinds[f] |= cq_kind_of_part(&space->regions, r, &space->parts[i].traces,
                                        space->functions[f].prescribed);
        }
    }
    for (size_t f = 0; f < space->count; f++) {
        balances[f] = 1;
        symmetric[f] = cq_kind_is_symmetric(kinds[f]);
    }
    self->base.balances = balances;
    self->base.kinds = kinds;
    self->base.symmetric = symmetric;
    return CQWAVE_OK;
}

cq_status cq_hp_matrix_create(cq_pool *pool, const cq_hp_space *space, const cq_box *supports,
                              cq_operator **matrix, cq_error *error) {
    const size_t count = space->count;
    hp_matrix *made;
    CQ_ALLOCATE(pool, made, 1, error);
    *made = (hp_matrix){{fill, count, count, .boxes = supports, .expect = expect}, .space = space};
    *matrix = &made->base;
    cq_close_room *room = NULL;
    CQ_ALLOCATE(pool, made->pairs, space->regions.count, error);
    for (size_t r = 0; r < space->regions.count; r++) {
        const cq_region *region = &space->regions.items[r];
        CQ_TRY(cq_hp_pairs_create(pool, &room, space->rules, region->copies * region->panel_count,
                                  space->panels[r], region->kernel, space->digits, &made->pairs[r],
                                  error));
        for (size_t p = 0; p < region->panel_count; p++) {
            made->base.cache_bytes_per_entry +=
                2 * cq_series_bytes(&space->panels[r][p]) / ((double)count * (double)count);
        }
    }
    CQ_TRY(create_margin(pool, space, &made->rows, error));
    CQ_TRY(create_margin(pool, space, &made->columns, error));
    CQ_TRY(list_supports(pool, made, error));
    return offer_compression(pool, made, error);
}
