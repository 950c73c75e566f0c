#include "problem/data.h"

#include <string.h>

#include "signals/pieces.h"

/* Enough to find the peak and the band of a wave; each costs a transform. */
enum { SURVEY_NODES = 96, LEAST_SURVEY_NODES = 8 };

static cq_status add_own_data(cq_own_data own, cq_vec place, double weight, cq_time_grid times,
                              double *values, cq_error *error) {
    const double point[3] = {place.x, place.y, place.z};
    for (size_t n = 0; n < times.count; n++) {
        const double time = times.start + (double)n * times.step;
        const double value = time < 0 ? 0 : own.function(point, time, own.context);
        if (!isfinite(value)) {
            return CQ_BAD_INPUT(error, "the boundary data are not finite at (%g, %g, %g), t = %g",
                                point[0], point[1], point[2], time);
        }
        values[n] += weight * value;
    }
    return CQWAVE_OK;
}

static cq_status subtract_incident(cq_incident *incident, const cq_trace *trace, cq_time_grid times,
                                   double *values, cq_error *error) {
    const cq_vec gradient = trace->gradient;
    if (trace->value == 0 && trace->rate == 0 && gradient.x == 0 && gradient.y == 0 &&
        gradient.z == 0) {
        return CQWAVE_OK;
    }
    const cq_trace opposite = {trace->point, -trace->value, cq_scale(-1, gradient), -trace->rate};
    return cq_incident_sample(incident, &opposite, times, values, error);
}

/* A piston is the same all over its site, so its signal is sampled once for a functional. */
static void add_piston(const cq_piston *piston, size_t count, const cq_drive *drives,
                       cq_time_grid times, double *values) {
    double weight = 0;
    for (size_t i = 0; i < count; i++) {
        weight += cq_piston_covers(piston, drives[i].site) ? drives[i].weight : 0;
    }
    if (weight != 0) {
        times.step = times.count > 1 ? times.step : 1;
        cq_signal_add(piston->signal, times, (cq_blend){-piston->amplitude * weight, 0}, values);
    }
}

static cq_status sample(const cq_sampler *base, size_t row, cq_time_grid times, double *values,
                        cq_error *error) {
    const cq_data_sampler *sampler = (const cq_data_sampler *)base;
    const cq_problem *problem = sampler->problem;
    const cq_functionals all = sampler->functionals;
    const cq_trace *traces = all.traces + row * all.width;
    const cq_drive *drives = all.drives ? all.drives + row * all.width : NULL;
    memset(values, 0, times.count * sizeof *values);
    for (size_t i = 0; i < all.width; i++) {
        const double weight = drives ? drives[i].weight : traces[i].value;
        CQ_TRY(subtract_incident(problem->incident, &traces[i], times, values, error));
        if (problem->own_data.function && weight != 0) {
            CQ_TRY(add_own_data(problem->own_data, traces[i].point, weight, times, values, error));
        }
    }
    for (size_t i = 0; drives && i < problem->piston_count; i++) {
        add_piston(&problem->pistons[i], all.width, drives, times, values);
    }
    return CQWAVE_OK;
}

static cq_status sample_sum(const cq_sampler *base, size_t row, cq_time_grid times, double *values,
                            cq_error *error) {
    const cq_data_sampler *sampler = (const cq_data_sampler *)base;
    const cq_functionals all = sampler->functionals;
    const cq_data_sampler traces =
        cq_data_sampler_of(sampler->problem, (cq_functionals){cq_trace_count(all), 1, all.traces,
                                                              .drives = all.drives});
    return cq_trace_sums_sample(all.sums, &traces.base, row, times, values, error);
}

cq_data_sampler cq_data_sampler_of(const cq_problem *problem, cq_functionals functionals) {
    return (cq_data_sampler){
        {functionals.count, functionals.sums ? sample_sum : sample}, problem, functionals};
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

size_t cq_keep_wet_nodes(const cq_scene *scene, size_t count, cq_boundary_node *nodes) {
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        if (!cq_is_on_ground(scene, nodes[i].point)) {
            nodes[kept++] = nodes[i];
        }
    }
    return cq_max(kept, 1);
}

static cq_drive drive_at(const cq_scene *scene, cq_drivers drivers, cq_vec point) {
    if (drivers.count == 0) {
        return (cq_drive){.weight = 1};
    }
    const cq_obstacle *nearest;
    cq_scene_clearance(scene, point, &nearest);
    const cq_site site = cq_site_near(nearest, point);
    const cq_driver *driver = cq_driver_of(drivers, site);
    return (cq_drive){site, driver ? driver->weight : 0};
}

cq_status cq_lay_rows(cq_pool *pool, const cq_scene *scene, cq_drivers drivers, size_t count,
                      const cq_boundary_node *nodes, cq_functionals *rows, cq_error *error) {
    cq_trace *traces;
    cq_drive *drives;
    CQ_ALLOCATE(pool, traces, drivers.count + count, error);
    CQ_ALLOCATE(pool, drives, drivers.count + count, error);
    for (size_t i = 0; i < drivers.count; i++) {
        traces[i] = cq_value_at(drivers.at[i].point);
        drives[i] = (cq_drive){drivers.at[i].site, drivers.at[i].weight};
    }
    for (size_t i = 0; i < count; i++) {
        traces[drivers.count + i] = cq_value_at(nodes[i].point);
        drives[drivers.count + i] = drive_at(scene, drivers, nodes[i].point);
    }
    *rows = (cq_functionals){drivers.count + count, 1, traces, .drives = drives};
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

static size_t nodes_on_each(const cq_scene *scene) {
    return cq_max(SURVEY_NODES / scene->obstacle_count, LEAST_SURVEY_NODES);
}

/* Within this of the survey's nodes lies the whole boundary. */
static double margin_of(const cq_scene *scene) {
    double margin = 0;
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        const cq_shape *shape = scene->obstacles[i].shape;
        const double share = shape->measure / (double)nodes_on_each(scene);
        const double diagonal = cq_box_diagonal(shape->bounds);
        const double spacing = scene->dimension == 2 ? share : fmax(2 * sqrt(share), diagonal / 4);
        margin = fmax(margin, fmin(spacing, diagonal));
    }
    return margin;
}

static cq_wave_extent widened(cq_wave_extent first, cq_wave_extent second) {
    return (cq_wave_extent){fmin(first.onset, second.onset), fmax(first.band, second.band),
                            fmax(first.peak, second.peak), first.grows || second.grows};
}

static cq_wave_extent extent_of(const cq_problem *problem, const cq_excitation *excitation) {
    const double margin = margin_of(&problem->scene);
    cq_wave_extent whole = {.onset = INFINITY};
    for (size_t i = 0; i < excitation->node_count; i++) {
        /* The ground may have taken the nodes beside one. */
        whole = widened(whole, cq_incident_extent(problem->incident, 1, &excitation->nodes[i].point,
                                                  problem->scene.ground ? 2 * margin : margin));
    }
    for (size_t i = 0; i < excitation->drivers.count; i++) {
        cq_wave_extent pistons = cq_pistons_extent(problem, excitation->drivers.at[i].site);
        pistons.peak *= excitation->drivers.at[i].weight;
        whole = widened(whole, pistons);
    }
    return problem->own_data.function ? widened(whole, (cq_wave_extent){.band = INFINITY}) : whole;
}

cq_status cq_lay_survey(cq_pool *pool, const cq_problem *problem, cq_excitation *excitation,
                        cq_error *error) {
    const cq_scene *scene = &problem->scene;
    const cq_drivers drivers = excitation->drivers;
    for (size_t i = 0; i < drivers.count; i++) {
        drivers.at[i].weight = cq_driver_gain(scene, &drivers.at[i]) *
                               cq_share_of_whole(scene, &excitation->observers, &drivers.at[i]);
    }
    cq_functionals rows;
    cq_data_sampler *sampler;
    CQ_TRY(
        cq_lay_rows(pool, scene, drivers, excitation->node_count, excitation->nodes, &rows, error));
    CQ_ALLOCATE(pool, sampler, 1, error);
    *sampler = cq_data_sampler_of(problem, rows);
    const cq_wave_extent extent = extent_of(problem, excitation);
    excitation->survey = (cq_survey){&sampler->base, extent.onset, extent.band,
                                     extent.peak,    extent.grows, drivers.count};
    return CQWAVE_OK;
}

cq_status cq_excitation_survey(cq_pool *pool, const cq_problem *problem, cq_excitation *excitation,
                               cq_error *error) {
    const cq_scene *scene = &problem->scene;
    const size_t each = nodes_on_each(scene);
    cq_boundary_node *nodes;
    CQ_ALLOCATE(pool, nodes, each * scene->obstacle_count, error);
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        const cq_shape *shape = scene->obstacles[i].shape;
        shape->operations->sample(shape, each, false, nodes + i * each);
        avoid_sources(problem, each, nodes + i * each);
    }
    const size_t count = cq_keep_wet_nodes(scene, each * scene->obstacle_count, nodes);
    *excitation = (cq_excitation){count, .nodes = nodes};
    CQ_TRY(cq_find_drivers(pool, problem, &excitation->drivers, error));
    CQ_TRY(cq_choose_observers(pool, problem, excitation->drivers, count, nodes,
                               &excitation->observers, error));
    return cq_lay_survey(pool, problem, excitation, error);
}
