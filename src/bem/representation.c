#include "bem/representation.h"

#include <string.h>

#define RECEIVER_DEPTH 1e-8 /* of a panel's width; the integrals hold ten times nearer */

typedef struct representation {
    cq_potential base;
    const cq_regions *regions;
    const cq_wet_side *wet_side;
    cq_wall_nodes nodes;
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

static cq_status field_in(const representation *self, const cq_region *region,
                          cq_frequency frequency, const cq_complex *density, size_t count,
                          const cq_vec *points, cq_complex *values, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_layer_densities layers;
    CQ_TRY(
        spread(&scratch, self->regions->functions, region, frequency.s, density, &layers, error));
    if (!layers.jumps && !layers.fluxes) {
        memset(values, 0, count * sizeof *values);
        return CQWAVE_OK;
    }
    region->integrals->tune(region->integrals, frequency);
    return region->integrals->field(region->integrals, layers, count, points, values, error);
}

static cq_status field(cq_potential *base, cq_frequency frequency, const cq_complex *density,
                       size_t count, const cq_vec *points, cq_complex *values, cq_error *error) {
    CQ_SCRATCH(scratch);
    const representation *self = (const representation *)base;
    const cq_obstacle **bodies;
    cq_vec *own_points;
    cq_complex *own_values;
    CQ_ALLOCATE(&scratch, bodies, count, error);
    CQ_ALLOCATE(&scratch, own_points, count, error);
    CQ_ALLOCATE(&scratch, own_values, count, error);
    for (size_t i = 0; i < count && self->regions->count > 1; i++) {
        bodies[i] = cq_scene_fluid_body_at(self->regions->functions->scene, points[i]);
    }
    for (size_t r = 0; r < self->regions->count; r++) {
        const cq_region *region = &self->regions->items[r];
        size_t own = 0;
        for (size_t i = 0; i < count; i++) {
            if (bodies[i] == region->body) {
                own_points[own++] =
                    cq_to_wet_side(self->wet_side, region, points[i], RECEIVER_DEPTH).point;
            }
        }
        CQ_TRY(own > 0
                   ? field_in(self, region, frequency, density, own, own_points, own_values, error)
                   : CQWAVE_OK);
        for (size_t i = count; own > 0;) {
            if (bodies[--i] == region->body) {
                values[i] = own_values[--own];
            }
        }
    }
    return CQWAVE_OK;
}

/* At each node, times its measure. From afar, dG/dn_y = (s/c) (direction . n) G. */
typedef struct far_sources {
    cq_complex *jumps, *fluxes, *waves;
    double *paths;
} far_sources;

static cq_complex far_value(const representation *self, const far_sources *sources,
                            cq_far_plane plane) {
    const cq_wall_node *nodes = self->nodes.items;
    for (size_t q = 0; q < self->nodes.count; q++) {
        sources->paths[q] = plane.reach - cq_dot(plane.direction, nodes[q].point);
    }
    cq_kernel_far_values(self->base.kernel, self->nodes.count, sources->paths, sources->waves);
    const cq_complex wavenumber = cq_kernel_wavenumber(self->base.kernel);
    cq_complex of_jumps = 0;
    cq_complex of_fluxes = 0;
    for (size_t q = 0; q < self->nodes.count; q++) {
        of_jumps +=
            cq_dot(plane.direction, nodes[q].normal) * sources->jumps[q] * sources->waves[q];
        of_fluxes += sources->fluxes[q] * sources->waves[q];
    }
    return wavenumber * of_jumps - of_fluxes;
}

static cq_status far_field(cq_potential *base, cq_frequency frequency, const cq_complex *density,
                           size_t count, const cq_far_plane *planes, cq_complex *values,
                           cq_error *error) {
    CQ_SCRATCH(scratch);
    const representation *self = (const representation *)base;
    const cq_functions *functions = self->regions->functions;
    const cq_scene *scene = functions->scene;
    far_sources sources;
    CQ_ALLOCATE(&scratch, sources.jumps, self->nodes.count, error);
    CQ_ALLOCATE(&scratch, sources.fluxes, self->nodes.count, error);
    CQ_ALLOCATE(&scratch, sources.waves, self->nodes.count, error);
    CQ_ALLOCATE(&scratch, sources.paths, self->nodes.count, error);
    cq_panel_traces at = {0};
    for (size_t q = 0; q < self->nodes.count; q++) {
        const cq_wall_node *node = &self->nodes.items[q];
        if (q == 0 || node->panel != node[-1].panel) {
            at = cq_traces_of_density(functions, self->regions->items, node->panel, frequency.s,
                                      density);
        }
        for (int a = 0; a < 3; a++) {
            sources.jumps[q] += node->measure * node->place.weights[a] * at.jump[a];
            sources.fluxes[q] += node->measure * node->place.weights[a] * at.flux[a];
        }
    }
    cq_kernel_tune(base->kernel, frequency, 0);
    for (size_t i = 0; i < count; i++) {
        values[i] = far_value(self, &sources, planes[i]);
        if (scene->ground != CQ_NO_GROUND) {
            const cq_far_plane image = {cq_image_of(scene, planes[i].direction), planes[i].reach};
            values[i] += cq_image_sign(scene) * far_value(self, &sources, image);
        }
    }
    return CQWAVE_OK;
}

cq_status cq_representation_create(cq_pool *pool, const cq_regions *regions,
                                   const cq_wet_side *wet_side, cq_wall_nodes nodes,
                                   const cq_basis *basis, cq_kernel *kernel,
                                   cq_potential **potential, cq_error *error) {
    representation *made;
    CQ_ALLOCATE(pool, made, 1, error);
    *made = (representation){{field, far_field, basis, kernel}, regions, wet_side, nodes};
    *potential = &made->base;
    return CQWAVE_OK;
}
