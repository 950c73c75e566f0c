/* The incident field u_inc, a sum of waves in free space and their images in the ground. On a
 * sound-soft wall its negative is the data g in (1.1) of the paper. */
#pragma once

#include "signals/signal.h"
#include "waves/wave.h"

typedef struct cq_incident {
    cq_pool *pool;
    int dimension;
    double wave_speed;
    double image_sign; /* as cq_image_sign gives it */
    cq_wave *waves;
} cq_incident;

/* An empty field. It keeps `pool`, and takes its waves' memory from there. */
cq_status cq_incident_create(cq_pool *pool, int dimension, double wave_speed,
                             cq_incident **incident, cq_error *error);

/* For the kinds of wave below. */
void cq_incident_append(cq_incident *incident, cq_wave *wave);

/* amplitude f(t - x . direction / c), for a unit direction. */
cq_status cq_incident_add_plane(cq_incident *incident, double amplitude, cq_vec direction,
                                cq_signal *signal, cq_error *error);

/* amplitude exp(-sharpness^2 |x - center|^2 / 2), at rest at t = 0 and zero before. */
cq_status cq_incident_add_gaussian(cq_incident *incident, double amplitude, cq_vec center,
                                   double sharpness, cq_error *error);

/* The wave whose transform is amplitude K(s, r) F(s): amplitude f(t - r/c) / (4 pi r) in 3D. */
cq_status cq_incident_add_point(cq_incident *incident, double amplitude, cq_vec center,
                                cq_signal *signal, cq_error *error);

/* Adds the trace at each time to `values`. Tables kept from call to call make this no const. */
cq_status cq_incident_sample(cq_incident *incident, const cq_trace *trace, cq_time_grid times,
                             double *values, cq_error *error);

/* Adds the field at one time to `values`; nothing at a point on a point source. */
cq_status cq_incident_snapshot(cq_incident *incident, size_t count, const cq_vec *points,
                               double time, double *values, cq_error *error);

/* Over the points and all within `margin` of them. */
cq_wave_extent cq_incident_extent(const cq_incident *incident, size_t count, const cq_vec *points,
                                  double margin);
