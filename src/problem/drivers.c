#include "problem/drivers.h"

#include "problem/sites.h"
#include "signals/pieces.h"

enum { NODES = 256 }; /* among which a point outside the patches is sought */

static cq_vec point_on(const cq_scene *scene, cq_site site) {
    if (site.patch) {
        return site.patch->point;
    }
    cq_boundary_node nodes[NODES];
    site.obstacle->shape->operations->sample(site.obstacle->shape, NODES, false, nodes);
    for (size_t i = 0; i < NODES; i++) {
        if (!cq_is_dry(scene, site.obstacle, nodes[i].point) &&
            !cq_site_near(site.obstacle, nodes[i].point).patch) {
            return nodes[i].point;
        }
    }
    return nodes[0].point;
}

/* The loudest piston sets the size and the frequency. */
static void add_if_driven(const cq_problem *problem, cq_site site, cq_drivers *drivers) {
    cq_site whole = site;
    double frequency = 0;
    double loudest = 0;
    for (size_t i = 0; i < problem->piston_count; i++) {
        const cq_piston *piston = &problem->pistons[i];
        const double peak = fabs(piston->amplitude) * piston->signal->peak;
        if (cq_piston_covers(piston, site) && peak > loudest) {
            whole = piston->site;
            frequency = piston->signal->frequency;
            loudest = peak;
        }
    }
    if (loudest > 0 || problem->own_data.function) {
        drivers->at[drivers->count++] =
            (cq_driver){site, point_on(&problem->scene, site),
                        whole.patch ? whole.patch->bounds : whole.obstacle->shape->bounds,
                        cq_radius_of(&problem->scene, whole.patch ? whole.patch->measure
                                                                  : whole.obstacle->shape->measure),
                        .frequency = frequency};
    }
}

cq_status cq_find_drivers(cq_pool *pool, const cq_problem *problem, cq_drivers *drivers,
                          cq_error *error) {
    const cq_scene *scene = &problem->scene;
    size_t patch_count = 0;
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        patch_count += scene->obstacles[i].patch_count;
    }
    *drivers = (cq_drivers){0};
    const bool plain = patch_count == 0 && cq_scene_is_soft(scene);
    if (problem->piston_count == 0 && (plain || !problem->own_data.function)) {
        return CQWAVE_OK;
    }
    CQ_ALLOCATE(pool, drivers->at, scene->obstacle_count + patch_count, error);
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        for (size_t j = 0; j < cq_site_count(&scene->obstacles[i]); j++) {
            const cq_site site = cq_site_at(&scene->obstacles[i], j);
            if (cq_site_measure(site) > 0) {
                add_if_driven(problem, site, drivers);
            }
        }
    }
    return CQWAVE_OK;
}

cq_driver *cq_driver_of(cq_drivers drivers, cq_site site) {
    for (size_t i = 0; i < drivers.count; i++) {
        cq_driver *driver = &drivers.at[i];
        if (driver->site.obstacle == site.obstacle && driver->site.patch == site.patch) {
            return driver;
        }
    }
    return NULL;
}

/* The field falls off the wall over the driver's size or a radian of the wave, whichever is
 * shorter, and a wall that yields takes its share of g. */
double cq_driver_gain(const cq_scene *scene, const cq_driver *driver) {
    const cq_wall *wall = cq_wall_of(driver->site);
    if (wall->kind == CQ_SOFT) {
        return 1;
    }
    const double rate = driver->frequency;
    const double admittance = rate > 0 ? cabs(cq_wall_admittance(wall, rate)) : 0;
    return 1 / (1 / driver->size + rate / scene->wave_speed * (1 + admittance));
}

/* In 2D the field of a small source hardly falls within a radian of the wave. */
double cq_driver_radius(const cq_scene *scene, const cq_driver *driver) {
    return scene->dimension == 2 && driver->frequency > 0
               ? fmax(driver->size, scene->wave_speed / driver->frequency)
               : driver->size;
}

cq_wave_extent cq_pistons_extent(const cq_problem *problem, cq_site site) {
    cq_wave_extent whole = {.onset = INFINITY};
    for (size_t i = 0; i < problem->piston_count; i++) {
        const cq_piston *piston = &problem->pistons[i];
        if (cq_piston_covers(piston, site)) {
            whole.onset = fmin(whole.onset, piston->signal->onset);
            whole.band = fmax(whole.band, piston->signal->band);
            whole.peak += fabs(piston->amplitude) * piston->signal->peak;
            whole.grows |= piston->signal->grows;
        }
    }
    return whole;
}
