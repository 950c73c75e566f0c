#include "waves/incident.h"

#include <assert.h>

cq_status cq_incident_create(cq_pool *pool, int dimension, double wave_speed,
                             cq_incident **incident, cq_error *error) {
    assert(dimension == 2 || dimension == 3);
    CQ_ALLOCATE(pool, *incident, 1, error);
    **incident = (cq_incident){.pool = pool, .dimension = dimension, .wave_speed = wave_speed};
    return CQWAVE_OK;
}

void cq_incident_append(cq_incident *incident, cq_wave *wave) {
    wave->next = incident->waves;
    incident->waves = wave;
}

static cq_vec image_of(const cq_incident *incident, cq_vec point) {
    return incident->dimension == 2 ? (cq_vec){point.x, -point.y, 0}
                                    : (cq_vec){point.x, point.y, -point.z};
}

static void add_waves(cq_incident *incident, double sign, const cq_trace *trace, cq_time_grid times,
                      double *values) {
    for (cq_wave *wave = incident->waves; wave; wave = wave->next) {
        const double gain = sign * wave->amplitude;
        const cq_trace scaled = {trace->point, gain * trace->value, cq_scale(gain, trace->gradient),
                                 gain * trace->rate};
        wave->add(wave, &scaled, times, values);
    }
}

cq_status cq_incident_sample(cq_incident *incident, const cq_trace *trace, cq_time_grid times,
                             double *values, cq_error *error) {
    (void)error;
    assert(times.step > 0 || times.count <= 1);
    times.step = times.count > 1 ? times.step : 1;
    const double sign = incident->image_sign;
    const cq_trace image = {image_of(incident, trace->point), trace->value,
                            image_of(incident, trace->gradient), trace->rate};
    if (sign != 0 && cq_distance(image.point, trace->point) == 0) {
        /* In one term, so that what the ground cancels is exactly zero. */
        const cq_trace both = {trace->point, (1 + sign) * trace->value,
                               cq_add(trace->gradient, cq_scale(sign, image.gradient)),
                               (1 + sign) * trace->rate};
        add_waves(incident, 1, &both, times, values);
        return CQWAVE_OK;
    }
    add_waves(incident, 1, trace, times, values);
    if (sign != 0) {
        add_waves(incident, sign, &image, times, values);
    }
    return CQWAVE_OK;
}

cq_status cq_incident_snapshot(cq_incident *incident, size_t count, const cq_vec *points,
                               double time, double *values, cq_error *error) {
    for (size_t i = 0; i < count; i++) {
        const cq_trace trace = cq_value_at(points[i]);
        CQ_TRY(cq_incident_sample(incident, &trace, (cq_time_grid){time, 0, 1}, &values[i], error));
    }
    return CQWAVE_OK;
}

/* Adds the peaks, and widens the rest. */
static void add_extents(const cq_incident *incident, cq_vec point, double margin,
                        cq_wave_extent *whole) {
    for (const cq_wave *wave = incident->waves; wave; wave = wave->next) {
        const cq_wave_extent part = wave->extent(wave, point, margin);
        if (wave->amplitude != 0 && part.peak > 0) {
            whole->onset = fmin(whole->onset, part.onset);
            whole->band = fmax(whole->band, part.band);
            whole->grows |= part.grows;
            whole->peak += fabs(wave->amplitude) * part.peak;
        }
    }
}

cq_wave_extent cq_incident_extent(const cq_incident *incident, size_t count, const cq_vec *points,
                                  double margin) {
    cq_wave_extent whole = {.onset = INFINITY};
    for (size_t i = 0; i < count; i++) {
        const double elsewhere = whole.peak;
        whole.peak = 0;
        add_extents(incident, points[i], margin, &whole);
        if (incident->image_sign != 0) {
            add_extents(incident, image_of(incident, points[i]), margin, &whole);
        }
        whole.peak = fmax(whole.peak, elsewhere);
    }
    return whole;
}
