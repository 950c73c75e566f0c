#include "adapt/radiation.h"

#include "kernel/points.h"

/* Margins, found by trial. Modified Radau stages add noise at all frequencies, of which the misfit
 * shows only part. The misfit between the residual points may be larger than at them. */
#define MARGIN 2.0
#define MARGIN_FOR_STAGES 5.0
#define EVANESCENT_MARGIN 4.0
#define MOST_EVANESCENT_SHARE 1.5

struct cq_radiation {
    const cq_discretisation *discrete;
    const cq_observers *observers;
    cq_points sources;
    cq_complex *strengths;
    double spacings[CQ_MOST_OBSERVERS]; /* of the residual points nearest to each observer */
};

static double spacing_at(const cq_discretisation *discrete, size_t residual_point) {
    const cq_equation *equation = discrete->equation;
    return equation->residual_spacings
               ? equation->residual_spacings[residual_point]
               : cq_scene_spacing(&discrete->problem->scene,
                                  equation->residual_weights[residual_point]);
}

/* The rate at which a field varies, beside its wavenumber, for the size of the bodies. */
static double curvature_of(const cq_scene *scene) {
    return 2 / cq_box_diagonal(scene->bounds);
}

/* An oscillation with a period of two spacings decays by e^pi over one. */
double cq_evanescent_share(const cq_discretisation *discrete, size_t residual_point, cq_vec point) {
    const cq_vec from = discrete->equation->residual_points.traces[residual_point].point;
    const double spacings = cq_distance(from, point) / spacing_at(discrete, residual_point);
    return fmin(MOST_EVANESCENT_SHARE, EVANESCENT_MARGIN * exp(-M_PI * spacings));
}

/* In a room the errors of successive echoes add up as random ones do. */
double cq_radiation_margin(const cq_discretisation *discrete) {
    const cq_problem *problem = discrete->problem;
    const double crossings = (problem->time.final - discrete->excitation->profile.loud_from) *
                             problem->scene.wave_speed / cq_box_diagonal(problem->scene.bounds);
    const bool staged =
        cq_is_shifted(&problem->time) && cq_scheme_stage_count(problem->time.scheme) > 1;
    return (staged ? MARGIN_FOR_STAGES : MARGIN) *
           (problem->scene.interior ? sqrt(1 + fmax(crossings, 0)) : 1);
}

double cq_flattening_error(const cq_discretisation *discrete) {
    const cq_scene *scene = &discrete->problem->scene;
    const double wavenumber = discrete->excitation->profile.typical_frequency / scene->wave_speed;
    return discrete->equation->basis->panel_offset * (wavenumber + curvature_of(scene));
}

cq_status cq_radiation_create(cq_pool *pool, const cq_discretisation *discrete,
                              const cq_observers *observers, cq_radiation **radiation,
                              cq_error *error) {
    const cq_functionals points = discrete->equation->residual_points;
    cq_radiation *made;
    CQ_ALLOCATE(pool, made, 1, error);
    *made = (cq_radiation){discrete, .observers = observers};
    CQ_ALLOCATE(pool, made->strengths, points.count, error);
    for (size_t w = 0; w < observers->count; w++) {
        double nearest = INFINITY;
        for (size_t i = 0; i < points.count; i++) {
            const double distance = cq_distance(points.traces[i].point, observers->points[w]);
            if (distance < nearest) {
                nearest = distance;
                made->spacings[w] = spacing_at(discrete, i);
            }
        }
    }
    *radiation = made;
    return cq_points_gather(pool, points.count, &points.traces->point, sizeof(cq_trace),
                            &made->sources, error);
}

void cq_radiate(cq_radiation *radiation, cq_frequency frequency, const cq_complex *misfits,
                cq_complex *values) {
    const cq_discretisation *discrete = radiation->discrete;
    const cq_scene *scene = &discrete->problem->scene;
    const cq_functionals points = discrete->equation->residual_points;
    cq_kernel_tune(discrete->kernel, frequency, 0);
    const cq_complex wavenumber = cq_kernel_wavenumber(discrete->kernel);
    for (size_t w = 0; w < radiation->observers->count; w++) {
        const double spacing = radiation->spacings[w];
        const cq_complex kappa = wavenumber + curvature_of(scene) +
                                 1 / fmax(radiation->observers->clearances[w], 2 * spacing);
        for (size_t i = 0; i < points.count; i++) {
            const cq_trace *trace = &points.traces[i];
            radiation->strengths[i] = discrete->equation->residual_weights[i] * misfits[i];
            if (trace->value != 1 || cq_dot(trace->gradient, trace->gradient) != 0) {
                /* What the condition makes of a wave that leaves the wall. */
                radiation->strengths[i] /= trace->value +
                                           trace->rate * scene->wave_speed * wavenumber -
                                           cq_norm(trace->gradient) * kappa;
            }
        }
        /* A residual point stands for a piece of wall, whose mean distance is never below this. */
        values[w] =
            2 * kappa *
            cq_points_field(discrete->kernel, points.count, radiation->sources,
                            radiation->strengths, radiation->observers->points[w], spacing / 4);
    }
}
