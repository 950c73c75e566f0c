#include "bem/calderon.h"

#include "bem/assembly.h"
#include "bem/function_kinds.h"
#include "bem/midpoint_defect.h"
#include "bem/midpoint_rule.h"

typedef struct calderon {
    cq_operator base;
    const cq_regions *regions;
    double *row_scales;
    cq_assembler assembler;
    cq_midpoint_defect defect;
} calderon;

static void scale_rows(const calderon *self, const cq_block *block) {
    const cq_function *functions = self->regions->functions->items;
    for (size_t j = 0; j < block->column_count; j++) {
        cq_complex *column = block->entries + j * block->stride;
        for (size_t i = 0; i < block->row_count; i++) {
            const size_t row = block->rows[i];
            column[i] = functions[row].prescribed ? row == block->columns[j]
                                                  : self->row_scales[row] * column[i];
        }
    }
}

static cq_status fill(cq_operator *base, cq_frequency frequency, const cq_block *block,
                      cq_error *error) {
    calderon *self = (calderon *)base;
    if (block->row_count == 0 || block->column_count == 0) {
        return CQWAVE_OK;
    }
    for (size_t j = 0; j < block->column_count; j++) {
        memset(block->entries + j * block->stride, 0, block->row_count * sizeof *block->entries);
    }
    for (size_t r = 0; r < self->regions->count; r++) {
        CQ_TRY(cq_assemble_region(&self->assembler, &self->regions->items[r], frequency, block,
                                  error));
    }
    scale_rows(self, block);
    return CQWAVE_OK;
}

/* The size of each diagonal entry for a wave as long as the scene, from W ~ 1 / h and V ~ h. */
static void add_diagonals(const cq_functions *functions, const cq_region *region,
                          double *diagonals) {
    const double s = 1 / cq_scene_crossing_time(functions->scene);
    for (size_t p = region->first_panel; p < region->first_panel + region->panel_count; p++) {
        const cq_panel_form *form = &functions->forms[p];
        const cq_complex flux_per_value = cq_flux_per_value(functions, p, s);
        for (size_t i = functions->first_parts[p]; i < functions->first_parts[p + 1]; i++) {
            const cq_panel_traces at =
                cq_traces_of_part(region, &functions->parts[i], flux_per_value);
            for (int a = 0; a < form->corner_count; a++) {
                const double flux = cabs(at.flux[a]);
                diagonals[functions->parts[i].function] +=
                    form->measure / region->density *
                    (cabs(at.jump[a]) / form->width +
                     flux * (cabs(at.value_sum[a]) + flux * form->width));
            }
        }
    }
}

static double cache_bytes(const cq_regions *regions) {
    const cq_functions *functions = regions->functions;
    bool jumps = false;
    bool fluxes = false;
    for (size_t p = 0; p < functions->panelling.panel_count; p++) {
        jumps |= cq_panel_wall(functions, p)->kind != CQ_SOFT;
        fluxes |= cq_panel_wall(functions, p)->kind != CQ_HARD;
    }
    double bytes = 0;
    for (size_t r = 0; r < regions->count; r++) {
        const cq_region *region = &regions->items[r];
        bytes += region->integrals->cache_bytes[jumps && fluxes] * (double)region->panel_count;
    }
    return bytes;
}

static cq_status create_far_rule(cq_operator *base, cq_pool *pool, cq_cluster_tree tree,
                                 cq_far_rule **rule, cq_error *error) {
    return cq_midpoint_rule_create(pool, ((const calderon *)base)->regions, base, tree, rule,
                                   error);
}

static bool has_poles(const cq_functions *functions) {
    bool found = false;
    for (size_t p = 0; p < functions->panelling.panel_count; p++) {
        found |= cq_wall_has_poles(cq_panel_wall(functions, p));
    }
    return found;
}

static double far_defect(const cq_operator *base, cq_complex s) {
    return cq_midpoint_defect_at(&((const calderon *)base)->defect, s);
}

cq_status cq_calderon_create(cq_pool *pool, const cq_regions *regions, const cq_box *supports,
                             cq_operator **matrix, const double **row_scales, cq_error *error) {
    const size_t count = regions->functions->count;
    calderon *made;
    double *balances;
    CQ_ALLOCATE(pool, made, 1, error);
    *made = (calderon){
        {fill, count, count, supports,
         .cache_bytes_per_entry = cache_bytes(regions) / ((double)count * (double)count)},
        .regions = regions};
    CQ_ALLOCATE(pool, made->row_scales, count, error);
    CQ_ALLOCATE(pool, balances, count, error);
    for (size_t r = 0; r < regions->count; r++) {
        add_diagonals(regions->functions, &regions->items[r], made->row_scales);
    }
    for (size_t f = 0; f < count; f++) {
        balances[f] = sqrt(made->row_scales[f]);
        made->row_scales[f] = regions->functions->items[f].prescribed ? 1 : 1 / made->row_scales[f];
    }
    *matrix = &made->base;
    *row_scales = made->row_scales;
    made->base.balances = balances;
    if (regions->functions->scene->dimension == 3) {
        made->defect = cq_midpoint_defect_of(regions);
        made->base.create_far_rule = create_far_rule;
        made->base.far_defect = far_defect;
        made->base.has_poles = has_poles(regions->functions);
    }
    CQ_TRY(cq_function_kinds(pool, regions, &made->base.kinds, &made->base.symmetric, error));
    return cq_assembler_create(pool, regions->functions, &made->assembler, error);
}
