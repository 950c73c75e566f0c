/* The parts of the boundary that have a source term g, and the field that it makes. Whatever judges
 * the data needs them in the field's units, and g in du/dn is a field over a length. */
#pragma once

#include "problem/problem.h"

typedef struct cq_driver {
    cq_site site;
    cq_vec point;     /* on it */
    cq_box bounds;    /* of the part that vibrates, */
    double size;      /* and about its radius */
    double frequency; /* a typical angular one; 0 if it is not known */
    double weight;    /* of g in the survey */
} cq_driver;

typedef struct cq_drivers {
    size_t count;
    cq_driver *at;
} cq_drivers;

/* One for each site that a piston covers or the callback may drive, without its weight. A callback
 * on soft walls without patches needs none, since its data are a field as they stand. */
cq_status cq_find_drivers(cq_pool *pool, const cq_problem *problem, cq_drivers *drivers,
                          cq_error *error);

/* Null if the site has none. */
cq_driver *cq_driver_of(cq_drivers drivers, cq_site site);

/* About the radius of a part of the boundary with this length or area. */
static inline double cq_radius_of(const cq_scene *scene, double measure) {
    return cq_scene_spacing(scene, measure) / 2;
}

/* The field on the wall over g. */
double cq_driver_gain(const cq_scene *scene, const cq_driver *driver);

/* The radius from which that field spreads. */
double cq_driver_radius(const cq_scene *scene, const cq_driver *driver);

/* Of the sum of the pistons that cover a site. */
cq_wave_extent cq_pistons_extent(const cq_problem *problem, cq_site site);
