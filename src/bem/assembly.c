#include "bem/assembly.h"

/* The layer between a test's trace and a source's, and its sign in the form. */
static const cq_layer LAYERS[2][2] = {{CQ_HYPERSINGULAR, CQ_ADJOINT_LAYER},
                                      {CQ_DOUBLE_LAYER, CQ_SINGLE_LAYER}};
static const double SIGNS[2][2] = {{1, 1}, {-1, 1}};

typedef struct assembly {
    const cq_functions *functions;
    const cq_region *region;
    const cq_block *block;
    cq_complex s;
    bool diagonal; /* so each pair of panels serves two entries */
    bool swapped;  /* the columns are taken as the tests, since few sources would not fill a run */
    const cq_margin *rows, *columns, *tests, *sources;
    cq_hat_shifts *hat_shifts; /* null if there is nothing to shift anew */
    cq_pair_run *run;
} assembly;

/* The terms of some neighbouring panels of a margin. */
typedef struct stretch {
    const cq_margin_term *first, *end;
} stretch;

static stretch stretch_of(const cq_margin *side, int trace, size_t first, size_t end) {
    return (stretch){side->terms[trace] + side->firsts[trace][first],
                     side->terms[trace] + side->firsts[trace][end]};
}

/* Adds one layer's integrals. `mirrored` is the factor for the entries across the diagonal. */
static void scatter(const assembly *state, cq_layer layer, stretch tests, stretch sources,
                    double direct, double mirrored) {
    cq_complex *entries = state->block->entries;
    const size_t test_step = state->swapped ? state->block->stride : 1;
    const size_t source_step = state->swapped ? 1 : state->block->stride;
    for (const cq_margin_term *test = tests.first; test < tests.end; test++) {
        const double *real = (const double *)state->run->real[layer][test->lane / CQ_RUN_PANELS];
        const double *imaginary =
            (const double *)state->run->imaginary[layer][test->lane / CQ_RUN_PANELS];
        const cq_margin_term own = *test;
        for (const cq_margin_term *source = sources.first; source < sources.end; source++) {
            const double re = own.real * source->real - own.imaginary * source->imaginary;
            const double im = own.real * source->imaginary + own.imaginary * source->real;
            const cq_complex value =
                cq_complex_of(re * real[source->lane] - im * imaginary[source->lane],
                              re * imaginary[source->lane] + im * real[source->lane]);
            entries[source->position * source_step + own.position * test_step] += direct * value;
            if (mirrored != 0) {
                entries[own.position * source_step + source->position] += mirrored * value;
            }
        }
    }
}

/* A test panel against the run of sources from `first` to `end`, which is loaded. */
static cq_status add_pairs(const assembly *state, size_t test, size_t first, size_t end,
                           size_t copy, cq_error *error) {
    const cq_scene *scene = state->functions->scene;
    const double copy_signs[2] = {cq_copy_jump_sign(scene, copy), cq_copy_flux_sign(scene, copy)};
    stretch tests[2];
    stretch sources[2];
    for (int trace = CQ_JUMP; trace <= CQ_FLUX; trace++) {
        tests[trace] = stretch_of(state->tests, trace, test, test + 1);
        sources[trace] = stretch_of(state->sources, trace, first, end);
    }
    unsigned layers = 0;
    for (int i = 0; i < 4; i++) {
        const bool needed =
            tests[i / 2].first < tests[i / 2].end && sources[i % 2].first < sources[i % 2].end;
        layers |= (unsigned)needed << LAYERS[i / 2][i % 2];
    }
    cq_integrals *integrals = state->region->integrals;
    CQ_TRY(integrals->pairs(integrals, state->tests->panels[test], layers, state->run, error));
    if (state->hat_shifts) {
        cq_hat_shifts_apply(state->hat_shifts,
                            state->region->first_panel + state->tests->panels[test], layers,
                            state->run);
    }
    for (int i = 0; i < 4; i++) {
        const int tested = i / 2;
        const int source = i % 2;
        const double factor = copy_signs[source] / state->region->density;
        scatter(state, LAYERS[tested][source], tests[tested], sources[source],
                factor * (state->swapped ? SIGNS[source][tested] : SIGNS[tested][source]),
                state->diagonal && test < first ? factor * SIGNS[source][tested] : 0);
    }
    return CQWAVE_OK;
}

static void load_sources(const assembly *state, size_t first, size_t end, size_t copy) {
    const cq_region *region = state->region;
    size_t in_copy[CQ_RUN_PANELS];
    size_t in_scene[CQ_RUN_PANELS];
    for (size_t i = first; i < end; i++) {
        in_copy[i - first] = state->sources->panels[i] + copy * region->panel_count;
        in_scene[i - first] = state->sources->panels[i] + region->first_panel;
    }
    region->integrals->load(region->integrals, end - first, in_copy);
    if (state->hat_shifts) {
        cq_hat_shifts_load(state->hat_shifts, end - first, in_scene, copy > 0);
    }
}

static cq_status add_layers(const assembly *state, size_t copy, cq_error *error) {
    for (size_t first = 0; first < state->sources->count; first += CQ_RUN_PANELS) {
        const size_t end = cq_min(first + CQ_RUN_PANELS, state->sources->count);
        load_sources(state, first, end, copy);
        for (size_t test = 0; test < (state->diagonal ? end : state->tests->count); test++) {
            CQ_TRY(add_pairs(state, test, first, end, copy, error));
        }
    }
    return CQWAVE_OK;
}

static cq_complex overlap_of(const cq_panel_form *form, const cq_panel_traces *test,
                             const cq_panel_traces *source) {
    cq_complex sum = 0;
    for (int a = 0; a < form->corner_count; a++) {
        for (int b = 0; b < form->corner_count; b++) {
            sum += cq_form_overlap(form, a, b) *
                   (test->jump[a] * source->flux_jump[b] + test->flux[a] * source->value_sum[b]);
        }
    }
    return form->measure * sum / 2;
}

static void add_identity(const assembly *state, size_t panel) {
    const cq_functions *functions = state->functions;
    const cq_region *region = state->region;
    const cq_complex flux_per_value = cq_flux_per_value(functions, panel, state->s);
    const cq_function_part *first = functions->parts + functions->first_parts[panel];
    const cq_function_part *end = functions->parts + functions->first_parts[panel + 1];
    for (const cq_function_part *test = first; test < end; test++) {
        const size_t row = state->rows->positions[test->function];
        const cq_panel_traces tested = cq_traces_of_part(region, test, flux_per_value);
        for (const cq_function_part *source = first; source < end && row != CQ_NO_POSITION;
             source++) {
            const size_t column = state->columns->positions[source->function];
            if (column != CQ_NO_POSITION) {
                const cq_panel_traces traces = cq_traces_of_part(region, source, flux_per_value);
                state->block->entries[column * state->block->stride + row] +=
                    overlap_of(&functions->forms[panel], &tested, &traces) / region->density;
            }
        }
    }
}

cq_status cq_assembler_create(cq_pool *pool, const cq_functions *functions, cq_assembler *assembler,
                              cq_error *error) {
    assembler->functions = functions;
    CQ_ALLOCATE(pool, assembler->run, 1, error);
    CQ_TRY(cq_margin_create(pool, functions, &assembler->rows, error));
    return cq_margin_create(pool, functions, &assembler->columns, error);
}

cq_status cq_assemble_region(cq_assembler *assembler, const cq_region *region,
                             cq_frequency frequency, const cq_block *block, cq_error *error) {
    const cq_functions *functions = assembler->functions;
    cq_margin *rows = &assembler->rows;
    cq_margin *columns = &assembler->columns;
    cq_margin_gather(rows, functions, region, frequency.s, block->row_count, block->rows);
    cq_margin_gather(columns, functions, region, frequency.s, block->column_count, block->columns);
    if (rows->count == 0 || columns->count == 0) {
        return CQWAVE_OK;
    }
    const bool swapped = columns->count < cq_min(rows->count, CQ_RUN_PANELS / 2);
    const assembly state = {functions,
                            region,
                            block,
                            frequency.s,
                            cq_block_is_diagonal(block),
                            swapped,
                            rows,
                            columns,
                            swapped ? columns : rows,
                            swapped ? rows : columns,
                            frequency.shift_step > 0 ? region->hat_shifts : NULL,
                            assembler->run};
    region->integrals->tune(region->integrals, state.hat_shifts
                                                   ? cq_hat_shifts_tune(state.hat_shifts, frequency)
                                                   : frequency);
    for (size_t copy = 0; copy < region->copies; copy++) {
        CQ_TRY(add_layers(&state, copy, error));
    }
    for (size_t i = 0; i < state.tests->count; i++) {
        add_identity(&state, region->first_panel + state.tests->panels[i]);
    }
    return CQWAVE_OK;
}
