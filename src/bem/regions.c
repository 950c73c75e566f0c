#include "bem/regions.h"

#include "bem/2d/linears.h"
#include "bem/3d/linears.h"

static cq_status integrate_2d(cq_pool *pool, const cq_functions *functions, cq_region *region,
                              cq_error *error) {
    const size_t count = region->panel_count;
    cq_piece *pieces;
    CQ_ALLOCATE(pool, pieces, region->copies * count, error);
    for (size_t i = 0; i < region->copies * count; i++) {
        pieces[i] = i < count ? functions->panelling.pieces[region->first_panel + i]
                              : cq_piece_mirrored(pieces[i - count]);
    }
    return cq_linears2d_create(pool, region->copies * count, pieces, region->kernel,
                               &region->integrals, error);
}

static cq_status integrate_3d(cq_pool *pool, const cq_functions *functions, cq_region *region,
                              cq_error *error) {
    const size_t count = region->panel_count;
    cq_triangle *triangles;
    CQ_ALLOCATE(pool, triangles, region->copies * count, error);
    for (size_t i = 0; i < region->copies * count; i++) {
        for (int a = 0; a < 3; a++) {
            triangles[i].corners[a] =
                i < count ? functions->forms[region->first_panel + i].corners[a]
                          : cq_image_of(functions->scene, triangles[i - count].corners[a]);
        }
    }
    return cq_linears3d_create(pool, region->copies * count, triangles, region->kernel,
                               &region->integrals, error);
}

cq_status cq_regions_find(cq_pool *pool, const cq_functions *functions, cq_kernel *kernel,
                          cq_regions *regions, cq_error *error) {
    const cq_panelling *panelling = &functions->panelling;
    const size_t copies = functions->scene->ground == CQ_NO_GROUND ? 1 : 2;
    *regions = (cq_regions){functions, .count = 1};
    CQ_ALLOCATE(pool, regions->items, functions->scene->obstacle_count + 1, error);
    regions->items[0] = (cq_region){NULL, 1, 0, panelling->panel_count, copies, .kernel = kernel};
    for (size_t first = 0, end; first < panelling->panel_count; first = end) {
        const cq_obstacle *body = panelling->panels[first].site.obstacle;
        end = cq_end_of_obstacle(panelling, first);
        if (body->wall.kind == CQ_FLUID) {
            cq_region *region = &regions->items[regions->count++];
            *region = (cq_region){body, body->wall.density, first, end - first, .copies = copies};
            CQ_TRY(cq_kernel_create(pool, panelling->dimension, body->wall.wave_speed,
                                    &region->kernel, error));
        }
    }
    return CQWAVE_OK;
}

cq_status cq_regions_create(cq_pool *pool, const cq_functions *functions, cq_kernel *kernel,
                            cq_regions *regions, cq_error *error) {
    const cq_scene *scene = functions->scene;
    CQ_TRY(cq_regions_find(pool, functions, kernel, regions, error));
    for (cq_region *region = regions->items; region < regions->items + regions->count; region++) {
        CQ_TRY(cq_scene_is_soft(scene)
                   ? CQWAVE_OK
                   : cq_hat_shifts_create(pool, functions, cq_region_speed(scene, region),
                                          &region->hat_shifts, error));
        CQ_TRY(
            (scene->dimension == 2 ? integrate_2d : integrate_3d)(pool, functions, region, error));
    }
    return CQWAVE_OK;
}

cq_complex cq_flux_per_value(const cq_functions *functions, size_t panel, cq_complex s) {
    const cq_wall *wall = cq_panel_wall(functions, panel);
    return wall->kind == CQ_IMPEDANCE
               ? cq_wall_admittance(wall, s) * s / functions->scene->wave_speed
               : 0;
}

/* A body's fluid touches the other face, where u is the same and the flux is -density q. */
cq_panel_traces cq_traces_of_part(const cq_region *region, const cq_function_part *part,
                                  cq_complex flux_per_value) {
    const double side = region->body ? -1 : 1;
    const double flux = region->density * (part->fluxes[CQ_FRONT] + part->fluxes[CQ_BACK]);
    const double flux_jump = region->density * (part->fluxes[CQ_FRONT] - part->fluxes[CQ_BACK]);
    cq_panel_traces traces = {0};
    for (int a = 0; a < 3; a++) {
        const double jump = part->values[CQ_FRONT][a] - part->values[CQ_BACK][a];
        const double sum = part->values[CQ_FRONT][a] + part->values[CQ_BACK][a];
        traces.jump[a] = side * jump;
        traces.value_sum[a] = sum;
        traces.flux[a] = side * flux + flux_per_value * sum;
        traces.flux_jump[a] = flux_jump + flux_per_value * jump;
    }
    return traces;
}

cq_panel_traces cq_traces_of_density(const cq_functions *functions, const cq_region *region,
                                     size_t panel, cq_complex s, const cq_complex *density) {
    const cq_complex flux_per_value = cq_flux_per_value(functions, panel, s);
    cq_panel_traces sum = {0};
    for (size_t i = functions->first_parts[panel]; i < functions->first_parts[panel + 1]; i++) {
        const cq_panel_traces part =
            cq_traces_of_part(region, &functions->parts[i], flux_per_value);
        const cq_complex coefficient = density[functions->parts[i].function];
        for (int a = 0; a < functions->panelling.dimension; a++) {
            sum.jump[a] += coefficient * part.jump[a];
            sum.value_sum[a] += coefficient * part.value_sum[a];
            sum.flux[a] += coefficient * part.flux[a];
            sum.flux_jump[a] += coefficient * part.flux_jump[a];
        }
    }
    return sum;
}
