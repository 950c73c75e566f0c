#include "adapt/radiation.h"

#include <string.h>

#include "adapt/room.h"
#include "base/blas.h"
#include "base/lanes.h"
#include "kernel/points.h"
#include "problem/sites.h"

/* Margins, found by trial. Modified Radau stages add noise at all frequencies, of which the misfit
 * shows only part. The misfit between the residual points may be larger than at them. */
#define MARGIN 2.0
#define MARGIN_FOR_STAGES 5.0
#define EVANESCENT_MARGIN 4.0
#define MOST_EVANESCENT_SHARE 1.5
#define MARGIN_FOR_SOLVED 1.5 /* such an error has its echoes, and its near field, in it */

#define EDGE_SCALE 45.0 /* fitted to the capacities of a cube and of a square plate */

enum { BATCH = 256 };

/* Some residual points with their traces and weighted misfits, laid out for vector code. */
typedef struct point_batch {
    _Alignas(64) double x[BATCH], y[BATCH], z[BATCH];
    double values[BATCH], rates[BATCH], slopes[BATCH];
    double weighted[2][BATCH];
    cq_complex strengths[BATCH];
    size_t count;
} point_batch;

struct cq_radiation {
    point_batch batch;
    const cq_discretisation *discrete;
    cq_room room;
    cq_vec points[CQ_MOST_OBSERVERS];
    cq_far_plane planes[CQ_OBSERVED_DIRECTIONS];
    double near_spacings[CQ_MOST_OBSERVERS]; /* of the residual points nearest to each observer */
    double near_rates[CQ_MOST_OBSERVERS];    /* at which the near field at each observer varies */
};

/* The rate at which a field varies, beside its wavenumber, for the size of the bodies. */
static double curvature_of(const cq_scene *scene) {
    return 2 / cq_box_diagonal(scene->bounds);
}

/* What the condition makes of a wave that leaves the wall at the rate kappa. */
static cq_complex response_of(const cq_trace *trace, cq_complex s, cq_complex kappa) {
    return trace->value + trace->rate * s - cq_norm(trace->gradient) * kappa;
}

/* An oscillation with a period of two spacings decays by e^pi over one. */
double cq_evanescent_share(const cq_discretisation *discrete, size_t residual_point,
                           double distance) {
    if (discrete->equation->error_solves) {
        return residual_point < discrete->equation->error_solves->watched_count
                   ? cq_radiation_margin(discrete)
                   : 0;
    }
    const double spacing = discrete->equation->residual_spacings[residual_point];
    const double *gains = discrete->equation->residual_gains;
    const cq_complex response =
        gains ? gains[residual_point]
              : response_of(&discrete->equation->residual_points.traces[residual_point],
                            discrete->excitation->profile.typical_frequency, 1 / (2 * spacing));
    return fmin(MOST_EVANESCENT_SHARE, EVANESCENT_MARGIN * exp(-M_PI * distance / spacing)) /
           cabs(response);
}

/* Of a wave's amplitude at each crossing of a room, roughly. */
static double loss_in_room(const cq_discretisation *discrete) {
    const cq_scene *scene = &discrete->problem->scene;
    const double frequency = discrete->excitation->profile.typical_frequency;
    double area = 0;
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        const cq_obstacle *obstacle = &scene->obstacles[i];
        for (size_t j = 0; j < cq_site_count(obstacle); j++) {
            const cq_site site = cq_site_at(obstacle, j);
            const cq_complex admittance = cq_wall_admittance_at(cq_wall_of(site), frequency);
            area += cq_site_measure(site) * (1 - cabs((1 - admittance) / (1 + admittance)));
        }
    }
    return area / cq_scene_measure(scene);
}

/* In a room the errors of successive echoes add up as random ones do. That is too little for a
 * modelled misfit, which has no slack for the steady drift of each mode while it rings. */
static double echo_margin(const cq_discretisation *discrete) {
    const cq_problem *problem = discrete->problem;
    const double crossings =
        fmax(problem->time.final - discrete->excitation->profile.loud_from, 0) /
        cq_scene_crossing_time(&problem->scene);
    const double ringing = discrete->equation->misfit_is_modelled
                               ? crossings / (1 + crossings * loss_in_room(discrete))
                               : 0;
    return sqrt((1 + crossings) * (1 + ringing));
}

double cq_radiation_margin(const cq_discretisation *discrete) {
    const cq_problem *problem = discrete->problem;
    const bool staged =
        cq_is_shifted(&discrete->plan.settings) && cq_scheme_stage_count(problem->time.scheme) > 1;
    if (discrete->equation->error_solves) { /* a trial may fall between two resonances */
        return MARGIN_FOR_SOLVED * (discrete->choice.sizes.on_trial ? echo_margin(discrete) : 1);
    }
    return (staged ? MARGIN_FOR_STAGES : MARGIN) *
           (problem->scene.interior ? echo_margin(discrete) : 1);
}

double cq_offset_error(const cq_discretisation *discrete) {
    const cq_scene *scene = &discrete->problem->scene;
    const double wavenumber = discrete->excitation->profile.typical_frequency / scene->wave_speed;
    return discrete->equation->basis->wall_offset * (wavenumber + curvature_of(scene));
}

static double near_spacing(const cq_discretisation *discrete, const cq_observer *observer) {
    const cq_functionals points = discrete->equation->residual_points;
    double nearest = INFINITY;
    double spacing = 0;
    for (size_t i = 0; discrete->equation->residual_spacings && i < points.count; i++) {
        const double distance = cq_distance(points.traces[i].point, observer->point);
        spacing = distance < nearest ? discrete->equation->residual_spacings[i] : spacing;
        nearest = fmin(nearest, distance);
    }
    return spacing;
}

cq_status cq_radiation_create(cq_pool *pool, const cq_discretisation *discrete,
                              cq_radiation **radiation, cq_error *error) {
    const cq_observers *observers = &discrete->excitation->observers;
    cq_radiation *made;
    CQ_ALLOCATE(pool, made, 1, error);
    *made = (cq_radiation){.discrete = discrete, .room = cq_room_of(&discrete->problem->scene)};
    for (size_t w = 0; w < observers->count; w++) {
        int64_t advance;
        made->points[w] = observers->at[w].point;
        if (w < observers->point_count) {
            made->near_spacings[w] = near_spacing(discrete, &observers->at[w]);
            made->near_rates[w] = 1 / fmax(observers->at[w].clearance, 2 * made->near_spacings[w]);
        } else {
            made->planes[w - observers->point_count] =
                cq_far_plane_for(discrete, made->points[w], &advance);
        }
    }
    *radiation = made;
    return CQWAVE_OK;
}

cq_status cq_observe(cq_radiation *radiation, cq_frequency frequency, const cq_complex *density,
                     cq_complex *values, cq_error *error) {
    const cq_observers *observers = &radiation->discrete->excitation->observers;
    cq_potential *potential = radiation->discrete->equation->potential;
    const size_t points = observers->point_count;
    CQ_TRY(
        potential->field(potential, frequency, density, points, radiation->points, values, error));
    return points == observers->count
               ? CQWAVE_OK
               : potential->far_field(potential, frequency, density, observers->count - points,
                                      radiation->planes, values + points, error);
}

static cq_complex far_field_of_strengths(cq_radiation *radiation, cq_far_plane plane) {
    const point_batch *batch = &radiation->batch;
    double paths[BATCH];
    cq_complex waves[BATCH];
    for (size_t i = 0; i < BATCH; i++) {
        /* The plane was put beyond other points of the wall. */
        const double path =
            plane.reach - cq_dot(plane.direction, (cq_vec){batch->x[i], batch->y[i], batch->z[i]});
        paths[i] = path > DBL_MIN ? path : DBL_MIN;
    }
    cq_kernel_far_values(radiation->discrete->kernel, batch->count, paths, waves);
    return cq_blas_dot(batch->count, waves, batch->strengths);
}

/* At an observer's point or direction, or at the image of that. */
static cq_complex field_of_strengths(cq_radiation *radiation, size_t observer, cq_vec point) {
    const cq_discretisation *discrete = radiation->discrete;
    const size_t point_count = discrete->excitation->observers.point_count;
    if (observer >= point_count) {
        const double reach = radiation->planes[observer - point_count].reach;
        return far_field_of_strengths(radiation, (cq_far_plane){point, reach});
    }
    /* A residual point stands for a piece of wall, whose mean distance is at least a quarter of its
     * spacing. A modelled misfit is right only over a whole panel. */
    const double nearest = discrete->equation->misfit_is_modelled
                               ? radiation->near_spacings[observer] * 2
                               : 1 / (8 * radiation->near_rates[observer]);
    const point_batch *batch = &radiation->batch;
    return cq_points_field(discrete->kernel, batch->count,
                           (cq_points){batch->x, batch->y, batch->z}, batch->strengths, point,
                           nearest);
}

static cq_complex leaked_pressure(const cq_radiation *radiation, cq_complex wavenumber,
                                  const cq_complex *misfits) {
    const cq_equation *equation = radiation->discrete->equation;
    if (equation->misfit_is_modelled) {
        return 0;
    }
    cq_complex flux = 0;
    for (size_t i = 0; radiation->room.volume > 0 && i < equation->residual_points.count; i++) {
        const double scale = cq_norm(equation->residual_points.traces[i].gradient);
        flux += scale > 0 ? equation->residual_weights[i] * misfits[i] / scale : 0;
    }
    return flux * cq_room_response(radiation->room, wavenumber);
}

/* Beside a sharp edge the density of a smooth field is unbounded, and a misfit there radiates by
 * that much more strongly. */
static cq_complex edge_gain(const cq_discretisation *discrete, size_t residual_point,
                            cq_complex wavenumber) {
    const cq_equation *equation = discrete->equation;
    const double *singularities = equation->residual_singularities;
    if (!singularities || singularities[residual_point] == 0) {
        return 1;
    }
    const cq_complex rate = wavenumber + curvature_of(&discrete->problem->scene);
    return cpow(EDGE_SCALE / (rate * equation->residual_spacings[residual_point]),
                singularities[residual_point]);
}

static void load(cq_radiation *radiation, size_t first, cq_complex wavenumber,
                 const cq_complex *misfits) {
    const cq_equation *equation = radiation->discrete->equation;
    point_batch *batch = &radiation->batch;
    batch->count = cq_min(BATCH, equation->residual_points.count - first);
    for (size_t i = 0, at = first; i < batch->count; i++, at++) {
        const cq_trace *trace = &equation->residual_points.traces[at];
        const cq_complex weighted = equation->residual_weights[at] * misfits[at] *
                                    edge_gain(radiation->discrete, at, wavenumber);
        batch->x[i] = trace->point.x;
        batch->y[i] = trace->point.y;
        batch->z[i] = trace->point.z;
        batch->values[i] = trace->value;
        batch->rates[i] = trace->rate;
        batch->slopes[i] = cq_norm(trace->gradient);
        batch->weighted[0][i] = creal(weighted);
        batch->weighted[1][i] = cimag(weighted);
    }
}

/* The weighted misfits over `response_of`, in a form that vectorises. */
CQ_VECTORISED static void find_strengths(point_batch *batch, cq_complex s, cq_complex kappa) {
    double *parts = (double *)batch->strengths;
    const size_t count = batch->count;
    for (size_t i = 0; i < count; i++) {
        const double re =
            batch->values[i] + batch->rates[i] * creal(s) - batch->slopes[i] * creal(kappa);
        const double im = batch->rates[i] * cimag(s) - batch->slopes[i] * cimag(kappa);
        const double inverse = 1 / (re * re + im * im);
        parts[2 * i] = (batch->weighted[0][i] * re + batch->weighted[1][i] * im) * inverse;
        parts[2 * i + 1] = (batch->weighted[1][i] * re - batch->weighted[0][i] * im) * inverse;
    }
}

static cq_complex field_of_batch(cq_radiation *radiation, size_t observer, cq_complex s,
                                 cq_complex kappa) {
    const cq_scene *scene = &radiation->discrete->problem->scene;
    const cq_vec point = radiation->points[observer];
    find_strengths(&radiation->batch, s, kappa);
    cq_complex field = field_of_strengths(radiation, observer, point);
    if (scene->ground != CQ_NO_GROUND) {
        field += cq_image_sign(scene) *
                 field_of_strengths(radiation, observer, cq_image_of(scene, point));
    }
    return 2 * kappa * field;
}

cq_status cq_radiate(cq_radiation *radiation, cq_frequency frequency, const cq_complex *density,
                     const cq_complex *misfits, cq_complex *values, cq_error *error) {
    const cq_discretisation *discrete = radiation->discrete;
    const cq_scene *scene = &discrete->problem->scene;
    const size_t count = discrete->excitation->observers.count;
    if (discrete->equation->error_solves) {
        values[count] = 0;
        return cq_observe(radiation, frequency, cq_error_density(discrete->equation, density),
                          values, error);
    }
    cq_kernel_tune(discrete->kernel, frequency, 0);
    const cq_complex wavenumber = cq_kernel_wavenumber(discrete->kernel);
    const cq_complex rate = wavenumber + curvature_of(scene);
    memset(values, 0, count * sizeof *values);
    for (size_t first = 0; first < discrete->equation->residual_points.count; first += BATCH) {
        load(radiation, first, wavenumber, misfits);
        for (size_t w = 0; w < count; w++) {
            values[w] += field_of_batch(radiation, w, scene->wave_speed * wavenumber,
                                        rate + radiation->near_rates[w]);
        }
    }
    values[count] = leaked_pressure(radiation, wavenumber, misfits);
    return CQWAVE_OK;
}
