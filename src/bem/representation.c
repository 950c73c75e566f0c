#include "bem/representation.h"

#include <string.h>

#include "bem/far_sources.h"
#include "space/fast_sum.h"

#define RECEIVER_DEPTH 1e-8 /* of a panel's width; the integrals hold ten times nearer */

/* The points of the last call, which mostly come again at the next frequency. */
typedef struct placed_points {
    cq_pool *pool;
    size_t count;
    cq_vec *asked;
    cq_target *wet; /* fluid by fluid */
    size_t *ends;   /* of each fluid's */
} placed_points;

typedef struct representation {
    cq_potential base;
    cq_pool *pool;
    const cq_regions *regions;
    const cq_wet_side *wet_side;
    cq_wall_nodes nodes;
    placed_points placed;
    cq_panel_tree *trees; /* of each fluid, and then for the far field; made when first needed */
} representation;

static cq_status spread(cq_pool *pool, const cq_functions *functions, const cq_region *region,
                        cq_complex s, const cq_complex *density, cq_layer_densities *layers,
                        cq_error *error) {
    const size_t count = region->panel_count;
    cq_complex *jumps;
    cq_complex *fluxes;
    CQ_ALLOCATE(pool, jumps, 3 * region->copies * count, error);
    CQ_ALLOCATE(pool, fluxes, 3 * region->copies * count, error);
    *layers = (cq_layer_densities){0};
    for (size_t p = 0; p < count; p++) {
        const cq_panel_traces at =
            cq_traces_of_density(functions, region, region->first_panel + p, s, density);
        for (size_t i = 0; i < 3 * region->copies; i++) {
            const size_t copy = i / 3;
            const size_t a = i % 3;
            jumps[3 * (copy * count + p) + a] =
                cq_copy_jump_sign(functions->scene, copy) * at.jump[a];
            fluxes[3 * (copy * count + p) + a] =
                cq_copy_flux_sign(functions->scene, copy) * at.flux[a];
            layers->jumps = at.jump[a] != 0 ? jumps : layers->jumps;
            layers->fluxes = at.flux[a] != 0 ? fluxes : layers->fluxes;
        }
    }
    return CQWAVE_OK;
}

/* A modified scheme's steps are no smooth field. */
static bool is_fast(cq_frequency frequency, size_t count) {
    return frequency.accuracy > 0 && frequency.shift_step == 0 && count >= CQ_FEWEST_FAST_TARGETS;
}

static cq_status plant(const representation *self, const cq_region *region, size_t copies,
                       cq_panel_tree *tree, cq_error *error) {
    if (tree->clusters.root) {
        return CQWAVE_OK;
    }
    const cq_functions *functions = self->regions->functions;
    const size_t count = copies * region->panel_count;
    cq_box *boxes;
    double *reaches;
    CQ_ALLOCATE(self->pool, boxes, count, error);
    CQ_ALLOCATE(self->pool, reaches, count, error);
    for (size_t i = 0; i < count; i++) {
        const cq_box own =
            cq_form_box(&functions->forms[region->first_panel + i % region->panel_count]);
        const cq_vec image[2] = {cq_image_of(functions->scene, own.low),
                                 cq_image_of(functions->scene, own.high)};
        boxes[i] = i < region->panel_count ? own : cq_box_around(2, image);
        reaches[i] = region->integrals->rule_reach(region->integrals, i);
    }
    return cq_panel_tree_create(self->pool, functions->scene->dimension, count, boxes, reaches,
                                tree, error);
}

static void field_of_panels(void *context, size_t panel_count, const size_t *panels, size_t count,
                            const cq_target *targets, cq_complex *values) {
    cq_integrals *integrals = context;
    cq_vec points[CQ_MOST_EXACT];
    for (size_t i = 0; i < count; i++) {
        points[i] = targets[i].at;
    }
    integrals->field_of(integrals, panel_count, panels, count, points, values);
}

static cq_status sum_fast(const representation *self, const cq_region *region, double accuracy,
                          cq_layer_densities layers, size_t count, const cq_target *targets,
                          cq_complex *values, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_panel_tree *tree = &self->trees[region - self->regions->items];
    cq_integrals *integrals = region->integrals;
    cq_target *copies;
    CQ_ALLOCATE(&scratch, copies, count, error);
    memcpy(copies, targets, count * sizeof *copies);
    CQ_TRY(plant(self, region, region->copies, tree, error));
    CQ_TRY(integrals->field(integrals, layers, 0, NULL, values, error));
    const cq_fast_sum sum = {tree,     integrals->kernel,     false,
                             accuracy, integrals->field_cost, field_of_panels,
                             integrals};
    return cq_fast_sum_add(&sum, count, copies, values, error);
}

static cq_status sum_directly(cq_integrals *integrals, cq_layer_densities layers, size_t count,
                              const cq_target *targets, cq_complex *values, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_vec *points;
    cq_complex *found;
    CQ_ALLOCATE(&scratch, points, count, error);
    CQ_ALLOCATE(&scratch, found, count, error);
    for (size_t i = 0; i < count; i++) {
        points[i] = targets[i].at;
    }
    CQ_TRY(integrals->field(integrals, layers, count, points, found, error));
    for (size_t i = 0; i < count; i++) {
        values[targets[i].index] = found[i];
    }
    return CQWAVE_OK;
}

static cq_status field_in(const representation *self, const cq_region *region,
                          cq_frequency frequency, const cq_complex *density, size_t count,
                          const cq_target *targets, cq_complex *values, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_layer_densities layers;
    CQ_TRY(
        spread(&scratch, self->regions->functions, region, frequency.s, density, &layers, error));
    if (!layers.jumps && !layers.fluxes) {
        return CQWAVE_OK;
    }
    region->integrals->tune(region->integrals, frequency);
    return is_fast(frequency, count)
               ? sum_fast(self, region, frequency.accuracy, layers, count, targets, values, error)
               : sum_directly(region->integrals, layers, count, targets, values, error);
}

static cq_status place(representation *self, size_t count, const cq_vec *points, cq_error *error) {
    CQ_SCRATCH(scratch);
    placed_points *placed = &self->placed;
    if (count == placed->count && memcmp(points, placed->asked, count * sizeof *points) == 0) {
        return CQWAVE_OK;
    }
    const cq_obstacle **bodies;
    placed->count = 0;
    CQ_ALLOCATE(&scratch, bodies, count, error);
    cq_pool_release(placed->pool);
    CQ_ALLOCATE(placed->pool, placed->asked, count, error);
    CQ_ALLOCATE(placed->pool, placed->wet, count, error);
    memcpy(placed->asked, points, count * sizeof *points);
    for (size_t i = 0; i < count && self->regions->count > 1; i++) {
        bodies[i] = cq_scene_fluid_body_at(self->regions->functions->scene, points[i]);
    }
    for (size_t r = 0; r < self->regions->count; r++) {
        const cq_region *region = &self->regions->items[r];
        for (size_t i = 0; i < count; i++) {
            if (bodies[i] == region->body) {
                placed->wet[placed->count++] = (cq_target){
                    cq_to_wet_side(self->wet_side, region, points[i], RECEIVER_DEPTH).point,
                    .index = i};
            }
        }
        placed->ends[r] = placed->count;
    }
    return CQWAVE_OK;
}

static cq_status field(cq_potential *base, cq_frequency frequency, const cq_complex *density,
                       size_t count, const cq_vec *points, cq_complex *values, cq_error *error) {
    representation *self = (representation *)base;
    if (count == 0) {
        return CQWAVE_OK;
    }
    CQ_TRY(place(self, count, points, error));
    memset(values, 0, count * sizeof *values);
    for (size_t r = 0, first = 0; r < self->regions->count; first = self->placed.ends[r++]) {
        const size_t own = self->placed.ends[r] - first;
        CQ_TRY(own > 0 ? field_in(self, &self->regions->items[r], frequency, density, own,
                                  self->placed.wet + first, values, error)
                       : CQWAVE_OK);
    }
    return CQWAVE_OK;
}

static cq_status sum_far(const representation *self, cq_frequency frequency,
                         cq_far_sources *sources, size_t count, cq_target *planes,
                         cq_complex *values, cq_error *error) {
    const cq_region *outer = self->regions->items;
    if (!is_fast(frequency, count)) {
        for (size_t first = 0; first < count; first += CQ_MOST_EXACT) {
            cq_far_sources_field(sources, outer->panel_count, NULL,
                                 cq_min(CQ_MOST_EXACT, count - first), planes + first,
                                 values + first);
        }
        return CQWAVE_OK;
    }
    cq_panel_tree *tree = &self->trees[self->regions->count];
    const double cost = cq_far_sources_cost(sources);
    CQ_TRY(plant(self, outer, 1, tree, error));
    const cq_fast_sum sum = {tree, self->base.kernel,    true,   frequency.accuracy,
                             cost, cq_far_sources_field, sources};
    return cq_fast_sum_add(&sum, count, planes, values, error);
}

/* The images' far field is the panels' own in the image of the direction. */
static cq_status far_field(cq_potential *base, cq_frequency frequency, const cq_complex *density,
                           size_t count, const cq_far_plane *planes, cq_complex *values,
                           cq_error *error) {
    CQ_SCRATCH(scratch);
    const representation *self = (const representation *)base;
    const cq_scene *scene = self->regions->functions->scene;
    const size_t total = self->regions->items->copies * count;
    cq_far_sources *sources;
    cq_target *targets;
    cq_complex *found;
    CQ_ALLOCATE(&scratch, targets, total, error);
    CQ_ALLOCATE(&scratch, found, total, error);
    for (size_t i = 0; i < total; i++) {
        const cq_far_plane plane = planes[i < count ? i : i - count];
        targets[i] = (cq_target){i < count ? plane.direction : cq_image_of(scene, plane.direction),
                                 plane.reach, i};
    }
    cq_kernel_tune(base->kernel, frequency, 0);
    CQ_TRY(cq_far_sources_create(&scratch, self->regions, self->nodes, base->kernel, frequency,
                                 density, &sources, error));
    CQ_TRY(sum_far(self, frequency, sources, total, targets, found, error));
    for (size_t i = 0; i < count; i++) {
        values[i] = total > count ? found[i] + cq_image_sign(scene) * found[count + i] : found[i];
    }
    return CQWAVE_OK;
}

cq_status cq_representation_create(cq_pool *pool, const cq_regions *regions,
                                   const cq_wet_side *wet_side, cq_wall_nodes nodes,
                                   const cq_basis *basis, cq_kernel *kernel,
                                   cq_potential **potential, cq_error *error) {
    representation *made;
    CQ_ALLOCATE(pool, made, 1, error);
    *made = (representation){
        {field, far_field, basis, .kernel = kernel}, pool, regions, wet_side, .nodes = nodes};
    CQ_TRY(cq_pool_nest(pool, &made->placed.pool, error));
    CQ_ALLOCATE(pool, made->placed.ends, regions->count, error);
    CQ_ALLOCATE(pool, made->trees, regions->count + 1, error);
    *potential = &made->base;
    return CQWAVE_OK;
}
