#include "bem/margins.h"

#include <string.h>

cq_status cq_margin_create(cq_pool *pool, const cq_functions *functions, cq_margin *margin,
                           cq_error *error) {
    const size_t panel_count = functions->panelling.panel_count;
    *margin = (cq_margin){0};
    CQ_ALLOCATE(pool, margin->positions, functions->count, error);
    CQ_ALLOCATE(pool, margin->functions, functions->count, error);
    CQ_ALLOCATE(pool, margin->panels, panel_count, error);
    CQ_ALLOCATE(pool, margin->listed, panel_count, error);
    for (int trace = CQ_JUMP; trace <= CQ_FLUX; trace++) {
        CQ_ALLOCATE(pool, margin->firsts[trace], panel_count + 1, error);
        CQ_ALLOCATE(pool, margin->terms[trace], 3 * functions->first_parts[panel_count], error);
    }
    memset(margin->positions, 0xff, functions->count * sizeof *margin->positions);
    return CQWAVE_OK;
}

static void list_panels(cq_margin *margin, const cq_functions *functions, const cq_region *region,
                        size_t function) {
    const size_t *firsts = functions->first_supports;
    for (size_t i = firsts[function]; i < firsts[function + 1]; i++) {
        const size_t panel = functions->parts[functions->supports[i]].panel - region->first_panel;
        if (panel < region->panel_count && !margin->listed[panel]) {
            margin->listed[panel] = true;
            margin->panels[margin->count++] = panel;
        }
    }
}

static void add_terms(cq_margin *margin, const cq_functions *functions, const cq_region *region,
                      cq_complex s, size_t place) {
    const size_t panel = region->first_panel + margin->panels[place];
    const cq_complex flux_per_value = cq_flux_per_value(functions, panel, s);
    size_t counts[2] = {margin->firsts[CQ_JUMP][place], margin->firsts[CQ_FLUX][place]};
    for (size_t i = functions->first_parts[panel]; i < functions->first_parts[panel + 1]; i++) {
        const size_t position = margin->positions[functions->parts[i].function];
        if (position == CQ_NO_POSITION) {
            continue;
        }
        const cq_panel_traces at = cq_traces_of_part(region, &functions->parts[i], flux_per_value);
        for (size_t a = 0; a < (size_t)functions->panelling.dimension; a++) {
            for (int trace = CQ_JUMP; trace <= CQ_FLUX; trace++) {
                const cq_complex value = trace == CQ_JUMP ? at.jump[a] : at.flux[a];
                if (value != 0) {
                    margin->terms[trace][counts[trace]++] =
                        (cq_margin_term){position, a * CQ_RUN_PANELS + place % CQ_RUN_PANELS,
                                         creal(value), cimag(value)};
                }
            }
        }
    }
    margin->firsts[CQ_JUMP][place + 1] = counts[CQ_JUMP];
    margin->firsts[CQ_FLUX][place + 1] = counts[CQ_FLUX];
}

void cq_margin_gather(cq_margin *margin, const cq_functions *functions, const cq_region *region,
                      cq_complex s, size_t count, const size_t *indices) {
    for (size_t i = 0; i < margin->function_count; i++) {
        margin->positions[margin->functions[i]] = CQ_NO_POSITION;
    }
    margin->function_count = count;
    margin->count = 0;
    for (size_t i = 0; i < count; i++) {
        margin->functions[i] = indices[i];
        margin->positions[indices[i]] = i;
        list_panels(margin, functions, region, indices[i]);
    }
    for (size_t place = 0; place < margin->count; place++) {
        margin->listed[margin->panels[place]] = false;
        add_terms(margin, functions, region, s, place);
    }
}
