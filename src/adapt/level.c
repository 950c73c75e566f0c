#include "adapt/level.h"

#include "signals/pieces.h"
#include "signals/samples.h"

enum { LOOKS_A_SIDE = 24 }; /* of the snapshots, in space and in time */

/* Of what a driver's size and distance suggest at a probe: it is sure to hear about so much. */
#define SURE_SHARE 0.1

static cq_status peak_at(const cq_problem *problem, cq_vec point, cq_time_grid times, double *peak,
                         cq_error *error) {
    CQ_SCRATCH(scratch);
    const cq_trace trace = cq_value_at(point);
    double *values;
    CQ_ALLOCATE(&scratch, values, times.count, error);
    CQ_TRY(cq_incident_sample(problem->incident, &trace, times, values, error));
    *peak = fmax(*peak, cq_samples_peak(times.count, values));
    return CQWAVE_OK;
}

static double distance_to(const cq_shape *shape, cq_vec point) {
    return fabs(shape->operations->signed_distance(shape, point));
}

static double fall_along(const cq_shape *shape, cq_vec point, cq_vec step) {
    return distance_to(shape, cq_subtract(point, step)) - distance_to(shape, cq_add(point, step));
}

/* The way to it is rough, but the field there hangs on the distance alone. */
static cq_vec foot_of(const cq_scene *scene, cq_vec source) {
    const cq_obstacle *nearest;
    cq_scene_clearance(scene, source, &nearest);
    const double gap = distance_to(nearest->shape, source);
    const cq_vec way = {
        fall_along(nearest->shape, source, (cq_vec){gap / 4, 0, 0}),
        fall_along(nearest->shape, source, (cq_vec){0, gap / 4, 0}),
        scene->dimension == 3 ? fall_along(nearest->shape, source, (cq_vec){0, 0, gap / 4}) : 0};
    return cq_add(source, cq_scale(gap, cq_norm(way) > 0 ? cq_unit(way) : (cq_vec){1, 0, 0}));
}

/* A picture hears the wave only at its own times. */
static cq_status hear_in_pictures(const cq_problem *problem, double *heard, cq_error *error) {
    const cq_snapshot_grid *grid = &problem->snapshots;
    const size_t columns = cq_divide_up(grid->column_count, LOOKS_A_SIDE);
    const size_t rows = cq_divide_up(grid->row_count, LOOKS_A_SIDE);
    const size_t times = cq_divide_up(grid->time_count, LOOKS_A_SIDE);
    for (size_t row = 0; row < grid->row_count; row += rows) {
        for (size_t column = 0; column < grid->column_count; column += columns) {
            const cq_vec point = cq_snapshot_point(grid, column, row);
            const bool in_fluid = cq_pixel_is_in_fluid(problem, point);
            for (size_t time = 0; in_fluid && time < grid->time_count; time += times) {
                CQ_TRY(
                    peak_at(problem, point, (cq_time_grid){grid->times[time], 0, 1}, heard, error));
            }
        }
    }
    return CQWAVE_OK;
}

/* Of the source term, up to a time. */
static cq_status peak_of_term(const cq_problem *problem, const cq_driver *driver,
                              cq_time_grid times, double until, double *peak, cq_error *error) {
    CQ_SCRATCH(scratch);
    const cq_trace none = {.point = driver->point};
    const cq_drive drive = {driver->site, 1};
    const cq_data_sampler term =
        cq_data_sampler_of(problem, (cq_functionals){1, 1, &none, .drives = &drive});
    double *values;
    times.count = cq_times_before(times, until);
    CQ_ALLOCATE(&scratch, values, times.count, error);
    CQ_TRY(term.base.sample(&term.base, 0, times, values, error));
    *peak = cq_samples_peak(times.count, values);
    return CQWAVE_OK;
}

/* A source term is a flux. Where it is slow, its field is not cut short by the wavelength, and in
 * 2D it does not spread either. */
static double slow_gain_of(const cq_scene *scene, const cq_driver *driver) {
    const double share = scene->dimension == 2 ? driver->weight / cq_driver_gain(scene, driver) : 1;
    return cq_wall_of(driver->site)->kind == CQ_SOFT
               ? 1
               : (1 + driver->size * driver->frequency / scene->wave_speed) / share;
}

/* Beside a faint incident wave, the drivers must not be left out of what is heard. */
static cq_status add_driver(const cq_problem *problem, const cq_excitation *excitation,
                            const cq_driver *driver, double spreading, cq_levels *levels,
                            cq_error *error) {
    const cq_scene *scene = &problem->scene;
    const cq_time_grid times = excitation->profile.times;
    const double travel =
        cq_distance_to_probes(&excitation->observers, driver->point) / scene->wave_speed;
    double peak;
    CQ_TRY(peak_of_term(problem, driver, times, INFINITY, &peak, error));
    levels->on_wall = fmax(levels->on_wall, cq_driver_gain(scene, driver) * peak);
    if (peak > 0) {
        levels->slow_gain = fmax(levels->slow_gain, slow_gain_of(scene, driver));
    }
    if (levels->heard > 0) {
        CQ_TRY(peak_of_term(problem, driver, times, problem->time.final - travel, &peak, error));
        levels->heard = fmax(levels->heard, SURE_SHARE * spreading * driver->weight * peak);
    }
    return CQWAVE_OK;
}

/* Raises `*whole` to the peak of a piston's whole pulse at the receivers. */
static cq_status add_drivers(const cq_problem *problem, const cq_excitation *excitation,
                             double *whole, cq_levels *levels, cq_error *error) {
    const cq_observers *observers = &excitation->observers;
    double spreading = 0;
    for (size_t w = 0; w < observers->point_count; w++) {
        spreading = fmax(spreading, observers->at[w].spreading);
    }
    for (size_t i = 0; i < excitation->drivers.count; i++) {
        const cq_driver *driver = &excitation->drivers.at[i];
        const cq_vec point = driver->point;
        levels->unbounded |= cq_incident_extent(problem->incident, 1, &point, 0).peak == 0;
        CQ_TRY(add_driver(problem, excitation, driver, spreading, levels, error));
        *whole = fmax(*whole,
                      spreading * driver->weight * cq_pistons_extent(problem, driver->site).peak);
    }
    return CQWAVE_OK;
}

cq_status cq_find_levels(const cq_problem *problem, const cq_excitation *excitation,
                         cq_levels *levels, cq_error *error) {
    const cq_profile *profile = &excitation->profile;
    const cq_observers *observers = &excitation->observers;
    *levels = (cq_levels){.on_wall = profile->peak_reached, .slow_gain = 1};
    if (profile->silent) {
        return CQWAVE_OK;
    }
    for (size_t i = 0; i < problem->point_sources.count; i++) {
        levels->unbounded |=
            cq_scene_clearance(&problem->scene, problem->point_sources.points[i], NULL) == 0;
        CQ_TRY(peak_at(problem, foot_of(&problem->scene, problem->point_sources.points[i]),
                       profile->times, &levels->on_wall, error));
    }
    const cq_time_grid run = {
        0, profile->times.step,
        cq_min((size_t)(problem->time.final / profile->times.step) + 1, CQ_SURVEY_SAMPLES)};
    const size_t stride = cq_divide_up(observers->point_count * run.count + 1, CQ_SURVEY_SAMPLES);
    double whole = 0;
    for (size_t w = 0; w < observers->point_count; w++) {
        const cq_vec point = observers->at[w].point;
        whole = fmax(whole, cq_incident_extent(problem->incident, 1, &point, 0).peak);
        if (w < observers->probe_count && w % stride == 0 && levels->heard < levels->on_wall) {
            CQ_TRY(peak_at(problem, point, run, &levels->heard, error));
        }
    }
    CQ_TRY(problem->snapshots.time_count > 0 ? hear_in_pictures(problem, &levels->heard, error)
                                             : CQWAVE_OK);
    CQ_TRY(add_drivers(problem, excitation, &whole, levels, error));
    /* A formula that keeps growing has no whole pulse. */
    levels->faintest =
        excitation->survey.grows ? 0 : CQ_FAINTEST * fmin(whole, excitation->survey.peak);
    return CQWAVE_OK;
}
