#include "adapt/scout.h"

/* Each node has times of its own, so that together they leave no gap for a short pulse. */
enum { NODES = 2048, TIMES = 256 };

#define FAINT 1e-3 /* of the peak: the rest of a site does not count as vibrating */

/* The source term alone, at the drivers' points and then at the nodes. */
typedef struct scout {
    const cq_problem *problem;
    double horizon;
    size_t first_node;
    const cq_boundary_node *nodes;
    cq_data_sampler terms;
} scout;

static bool is_on(const scout *over, size_t row, const cq_driver *driver) {
    const cq_site site = over->terms.functionals.drives[row].site;
    return site.obstacle == driver->site.obstacle && site.patch == driver->site.patch;
}

/* `*peak` is 0 if the site is never heard. */
static cq_status find_loudest_time(const scout *over, const cq_driver *driver, double *time,
                                   double *peak, cq_error *error) {
    const cq_sampler *terms = &over->terms.base;
    const double step = over->horizon / TIMES;
    *time = *peak = 0;
    for (size_t row = 0; row < terms->row_count; row++) {
        if (!is_on(over, row, driver)) {
            continue;
        }
        const cq_time_grid times = {fmod((double)row * CQ_GOLDEN, 1) * step, step, TIMES};
        double values[TIMES];
        CQ_TRY(terms->sample(terms, row, times, values, error));
        for (size_t n = 0; n < TIMES; n++) {
            *time = fabs(values[n]) > *peak ? times.start + (double)n * step : *time;
            *peak = fmax(*peak, fabs(values[n]));
        }
    }
    return CQWAVE_OK;
}

/* By the data at one time. A driver that no node hits keeps its size. */
static cq_status narrow(const scout *over, double time, double peak, cq_driver *driver,
                        cq_error *error) {
    const cq_sampler *terms = &over->terms.base;
    cq_box bounds = cq_box_empty();
    double loudest = 0;
    double integral = 0;
    for (size_t row = 0; row < terms->row_count; row++) {
        double value = 0;
        if (is_on(over, row, driver)) {
            CQ_TRY(terms->sample(terms, row, (cq_time_grid){time, 0, 1}, &value, error));
        }
        const cq_vec point = over->terms.functionals.traces[row].point;
        bounds = fabs(value) > FAINT * peak ? cq_box_include(bounds, point) : bounds;
        driver->point = fabs(value) > loudest ? point : driver->point;
        loudest = fmax(loudest, fabs(value));
        if (row >= over->first_node) {
            integral += over->nodes[row - over->first_node].measure * fabs(value);
        }
    }
    if (integral > FAINT * loudest * over->nodes[0].measure) {
        driver->bounds = bounds;
        driver->size = fmin(driver->size, cq_radius_of(&over->problem->scene, integral / loudest));
    }
    return CQWAVE_OK;
}

static cq_status find_frequency(const scout *over, cq_driver *driver, cq_error *error) {
    const cq_trace none = {.point = driver->point};
    const cq_drive drive = {driver->site, 1};
    const cq_data_sampler term =
        cq_data_sampler_of(over->problem, (cq_functionals){1, 1, &none, .drives = &drive});
    const cq_survey survey = {&term.base, .band = INFINITY};
    cq_profile profile;
    CQ_TRY(cq_profile_measure(&over->problem->time, over->horizon, &survey, &profile, error));
    driver->frequency = profile.typical_frequency;
    return CQWAVE_OK;
}

static cq_status lay_terms(cq_pool *pool, cq_drivers drivers, scout *over, cq_error *error) {
    const cq_scene *scene = &over->problem->scene;
    size_t count = NODES;
    cq_boundary_node *nodes;
    cq_trace *traces;
    cq_functionals rows;
    CQ_TRY(cq_spread_nodes(pool, scene, &count, &nodes, error));
    count = cq_keep_wet_nodes(scene, count, nodes);
    for (size_t i = 0; i < drivers.count; i++) {
        drivers.at[i].weight = 1;
    }
    CQ_TRY(cq_lay_rows(pool, scene, drivers, count, nodes, &rows, error));
    CQ_ALLOCATE(pool, traces, rows.count, error);
    for (size_t row = 0; row < rows.count; row++) {
        traces[row] = (cq_trace){.point = rows.traces[row].point};
    }
    rows.traces = traces;
    over->nodes = nodes;
    over->terms = cq_data_sampler_of(over->problem, rows);
    return CQWAVE_OK;
}

cq_status cq_scout_own_data(cq_pool *pool, const cq_problem *problem, double horizon,
                            cq_excitation *excitation, cq_error *error) {
    const cq_drivers drivers = excitation->drivers;
    if (!problem->own_data.function || drivers.count == 0) {
        return CQWAVE_OK;
    }
    CQ_SCRATCH(scratch);
    scout over = {problem, horizon, .first_node = drivers.count};
    CQ_TRY(lay_terms(&scratch, drivers, &over, error));
    for (size_t i = 0; i < drivers.count; i++) {
        double time;
        double peak;
        CQ_TRY(find_loudest_time(&over, &drivers.at[i], &time, &peak, error));
        if (peak > 0) {
            CQ_TRY(narrow(&over, time, peak, &drivers.at[i], error));
            CQ_TRY(find_frequency(&over, &drivers.at[i], error));
        }
    }
    return cq_lay_survey(pool, problem, excitation, error);
}
