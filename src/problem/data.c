#include "problem/data.h"

#include <string.h>

/* Enough to find the peak and the band of a wave; each costs a transform. */
enum { SURVEY_NODES = 96, LEAST_SURVEY_NODES = 8 };

static cq_status add_own_data(cq_own_data own, const cq_trace *trace, cq_time_grid times,
                              double *values, cq_error *error) {
    const double point[3] = {trace->point.x, trace->point.y, trace->point.z};
    for (size_t n = 0; n < times.count; n++) {
        const double time = times.start + (double)n * times.step;
        const double value = time < 0 ? 0 : own.function(point, time, own.context);
        if (!isfinite(value)) {
            return CQ_BAD_INPUT(error, "the boundary data are not finite at (%g, %g, %g), t = %g",
                                point[0], point[1], point[2], time);
        }
        values[n] += trace->value * value;
    }
    return CQWAVE_OK;
}

static cq_status sample(const cq_sampler *base, size_t row, cq_time_grid times, double *values,
                        cq_error *error) {
    const cq_data_sampler *sampler = (const cq_data_sampler *)base;
    const cq_problem *problem = sampler->problem;
    const cq_trace *traces = sampler->functionals.traces + row * sampler->functionals.width;
    memset(values, 0, times.count * sizeof *values);
    for (size_t i = 0; i < sampler->functionals.width; i++) {
        const cq_trace opposite = {traces[i].point, -traces[i].value,
                                   cq_scale(-1, traces[i].gradient), -traces[i].rate};
        CQ_TRY(cq_incident_sample(problem->incident, &opposite, times, values, error));
        if (problem->own_data.function) {
            CQ_TRY(add_own_data(problem->own_data, &traces[i], times, values, error));
        }
    }
    return CQWAVE_OK;
}

cq_data_sampler cq_data_sampler_of(const cq_problem *problem, cq_functionals functionals) {
    return (cq_data_sampler){{functionals.count, sample}, problem, functionals};
}

/* Equal obstacles have round shares, which rounding must not tip either way. */
static size_t share_of_nodes(const cq_shape *shape, double density) {
    return (size_t)(density * shape->measure + M_1_PI) + LEAST_SURVEY_NODES;
}

cq_status cq_spread_nodes(cq_pool *pool, const cq_scene *scene, size_t *count,
                          cq_boundary_node **nodes, cq_error *error) {
    const double density = (double)*count / cq_scene_measure(scene);
    CQ_ALLOCATE(pool, *nodes, *count + (LEAST_SURVEY_NODES + 1) * scene->obstacle_count, error);
    *count = 0;
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        const cq_shape *shape = scene->obstacles[i].shape;
        const size_t share = share_of_nodes(shape, density);
        shape->operations->sample(shape, share, false, *nodes + *count);
        *count += share;
    }
    return CQWAVE_OK;
}

/* A point source's field at its foot is no measure for the data as a whole, so a node that falls
 * there takes the place of the one before it. A caller's data keep their nodes, since checkpoints
 * of format 1 know them by what the survey gave. */
static void avoid_sources(const cq_problem *problem, size_t count, cq_boundary_node *nodes) {
    const cq_foci sources = problem->own_data.function ? (cq_foci){0} : problem->point_sources;
    for (size_t i = 0; i < count; i++) {
        const double near = cq_scene_spacing(&problem->scene, nodes[i].measure) / 4;
        for (size_t j = 0; j < sources.count; j++) {
            if (cq_distance(nodes[i].point, sources.points[j]) < near) {
                nodes[i] = nodes[(i + count - 1) % count];
            }
        }
    }
}

cq_status cq_excitation_survey(cq_pool *pool, const cq_problem *problem, cq_excitation *excitation,
                               cq_error *error) {
    const cq_scene *scene = &problem->scene;
    const size_t each = cq_max(SURVEY_NODES / scene->obstacle_count, LEAST_SURVEY_NODES);
    const size_t count = each * scene->obstacle_count;
    cq_boundary_node *nodes;
    cq_trace *traces;
    cq_vec *points;
    cq_data_sampler *sampler;
    CQ_ALLOCATE(pool, nodes, count, error);
    CQ_ALLOCATE(pool, traces, count, error);
    CQ_ALLOCATE(pool, points, count, error);
    CQ_ALLOCATE(pool, sampler, 1, error);

    double margin = 0; /* within this of the nodes lies the whole boundary */
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        const cq_shape *shape = scene->obstacles[i].shape;
        shape->operations->sample(shape, each, false, nodes + i * each);
        avoid_sources(problem, each, nodes + i * each);
        const double share = shape->measure / (double)each;
        const double diagonal = cq_box_diagonal(shape->bounds);
        const double spacing = scene->dimension == 2 ? share : fmax(2 * sqrt(share), diagonal / 4);
        margin = fmax(margin, fmin(spacing, diagonal));
    }
    for (size_t i = 0; i < count; i++) {
        points[i] = nodes[i].point;
        traces[i] = cq_value_at(points[i]);
    }
    *sampler = cq_data_sampler_of(problem, (cq_functionals){count, 1, .traces = traces});

    const bool own = problem->own_data.function != NULL;
    const cq_wave_extent on_nodes = cq_incident_extent(problem->incident, count, points, 0);
    const double onset = cq_incident_extent(problem->incident, count, points, margin).onset;
    *excitation =
        (cq_excitation){count, nodes,
                        .survey = {&sampler->base, own ? fmin(onset, 0) : onset,
                                   own ? INFINITY : on_nodes.band, on_nodes.peak, on_nodes.grows}};
    return cq_choose_observers(pool, problem, count, nodes, &excitation->observers, error);
}
