#include "adapt/arrival.h"

/* Shares of the data's peak. Under the first they count as silence. The second is reached though
 * the peak is known only to a factor of a few. */
#define FAINT 1e-6
#define LOUD 0.05

/* The way by a node is longer than the shortest by less than this many spacings of the nodes. */
#define DETOUR 3.0

/* The search's step doubles after each stretch, so it spans a billion time steps. */
enum { NODES = 1024, STRETCH = 256, MOST_DOUBLINGS = 24 };

typedef struct search {
    const cq_problem *problem;
    size_t count;
    cq_boundary_node *nodes;
    cq_data_sampler data; /* at the drivers and those nodes */
    double first_step;
    bool thorough; /* the step stays under a time step within the run, which is costly */
} search;

/* The first sound on the boundary, and at a receiver. */
typedef struct first_times {
    double wave, echo;
} first_times;

static double last_snapshot(const cq_snapshot_grid *grid) {
    double last = 0;
    for (size_t i = 0; i < grid->time_count; i++) {
        last = fmax(last, grid->times[i]);
    }
    return last;
}

double cq_last_heard(const cq_problem *problem) {
    return cq_has_snapshots_alone(problem) ? last_snapshot(&problem->snapshots)
                                           : problem->time.final;
}

/* To the first receiver; one that stops listening early counts as so much farther. The densities
 * are the receiver if there is no other. */
static double travel_from(const cq_problem *problem, cq_vec point) {
    const double shortcut = cq_scene_head_start(&problem->scene) * problem->scene.wave_speed;
    double distance = INFINITY;
    for (size_t i = 0; i < problem->probe_count; i++) {
        distance = fmin(distance, fmax(cq_distance(point, problem->probes[i]) - shortcut, 0));
    }
    for (size_t i = 0; i < problem->direction_count; i++) {
        distance = fmin(distance, -cq_dot(point, problem->directions[i]) - shortcut);
    }
    const cq_snapshot_grid *grid = &problem->snapshots;
    if (grid->time_count > 0) {
        const cq_vec corner = cq_snapshot_point(grid, grid->column_count - 1, grid->row_count - 1);
        const double deaf = cq_last_heard(problem) - last_snapshot(grid);
        const double gap = cq_box_gap((cq_box){grid->origin, corner}, (cq_box){point, point});
        distance = fmin(distance, fmax(gap - shortcut, 0) + deaf * problem->scene.wave_speed);
    }
    return isinf(distance) ? 0 : distance / problem->scene.wave_speed;
}

/* When the data of a row first pass `level`; infinite if that is not before `limit`. A callback
 * gives no onset to start from, so it is searched evenly, and only while it must answer. */
static cq_status first_above(const search *over, size_t row, double level, double limit,
                             double *time, cq_error *error) {
    const cq_problem *problem = over->problem;
    const bool own = problem->own_data.function != NULL;
    const cq_functionals rows = over->data.functionals;
    const double onset =
        fmin(cq_incident_extent(problem->incident, 1, &rows.traces[row].point, 0).onset,
             cq_pistons_extent(problem, rows.drives[row].site).onset);
    cq_time_grid times = {own ? cq_clamp(onset, -problem->time.final, 0) : onset, over->first_step,
                          STRETCH};
    limit = own ? fmin(limit, problem->time.final) : limit;
    *time = INFINITY;
    for (int doublings = 0; times.start < limit && doublings < MOST_DOUBLINGS;) {
        double values[STRETCH];
        times.count = (size_t)fmin(STRETCH, (limit - times.start) / times.step + 2);
        CQ_TRY(over->data.base.sample(&over->data.base, row, times, values, error));
        for (size_t n = 0; n < times.count; n++) {
            if (fabs(values[n]) > level) {
                *time = times.start + ((double)n - 1) * times.step;
                return CQWAVE_OK;
            }
        }
        times.start += STRETCH * times.step;
        const cq_time_settings *run = &problem->time;
        const bool held = over->thorough && fabs(times.start) <= run->final &&
                          4 * times.step > run->final / (double)run->steps;
        if (!own && !held) {
            times.step *= 2;
            doublings++;
        }
    }
    return CQWAVE_OK;
}

/* Stops once the echo is found to be in time. */
static cq_status find_first(const search *over, double level, double in_time, first_times *first,
                            cq_error *error) {
    *first = (first_times){INFINITY, INFINITY};
    for (size_t i = 0; i < over->data.base.row_count && first->echo > in_time; i++) {
        const double travel = travel_from(over->problem, over->data.functionals.traces[i].point);
        double time;
        CQ_TRY(first_above(over, i, level, fmax(first->wave, first->echo - travel), &time, error));
        *first = (first_times){fmin(first->wave, time), fmin(first->echo, time + travel)};
    }
    return CQWAVE_OK;
}

static double detour_time(const search *over) {
    const cq_scene *scene = &over->problem->scene;
    double measure = 0;
    for (size_t i = 0; i < over->count; i++) {
        measure = fmax(measure, over->nodes[i].measure);
    }
    return DETOUR * cq_scene_spacing(scene, measure) / scene->wave_speed;
}

/* Spares most runs the search: the echo is in time wherever the data were loud. */
static bool is_plainly_heard(const cq_problem *problem, const cq_excitation *excitation) {
    const cq_profile *profile = &excitation->profile;
    const double longest = travel_from(problem, excitation->nodes[0].point) +
                           cq_scene_crossing_time(&problem->scene) +
                           cq_scene_head_start(&problem->scene);
    return !profile->silent && profile->peak > LOUD * excitation->survey.peak &&
           profile->loud_from + longest <= cq_last_heard(problem);
}

static cq_status describe_lateness(const search *over, double peak, first_times faint,
                                   cq_arrival *arrival, cq_error *error) {
    const cq_problem *problem = over->problem;
    first_times loud;
    CQ_TRY(find_first(over, LOUD * peak, -INFINITY, &loud, error));
    loud = isinf(loud.echo) ? faint : loud;
    const double detour = detour_time(over);
    /* A pulse is over after about twice the time that it took to rise. */
    const double length = 2 * (loud.echo - faint.echo) + cq_scene_crossing_time(&problem->scene);
    const cq_silence silence = faint.echo - detour <= cq_last_heard(problem) ? CQ_CLOSE_CALL
                               : faint.wave > cq_last_heard(problem)         ? CQ_LATE_WAVE
                                                                             : CQ_LATE_ECHO;
    *arrival = (cq_arrival){silence, loud.wave, loud.echo, loud.echo + length};
    return CQWAVE_OK;
}

static cq_status lay_search(cq_pool *pool, cq_drivers drivers, search *over, cq_error *error) {
    const cq_scene *scene = &over->problem->scene;
    cq_functionals rows;
    CQ_TRY(cq_spread_nodes(pool, scene, &over->count, &over->nodes, error));
    over->count = cq_keep_wet_nodes(scene, over->count, over->nodes);
    CQ_TRY(cq_lay_rows(pool, scene, drivers, over->count, over->nodes, &rows, error));
    over->data = cq_data_sampler_of(over->problem, rows);
    return CQWAVE_OK;
}

cq_status cq_find_arrival(const cq_problem *problem, const cq_excitation *excitation,
                          cq_arrival *arrival, cq_error *error) {
    *arrival = (cq_arrival){.silence = CQ_AUDIBLE};
    /* The deck has its own warning for waves that are zero. */
    const bool mute = excitation->survey.peak == 0 && !problem->own_data.function;
    if (mute || is_plainly_heard(problem, excitation)) {
        return CQWAVE_OK;
    }
    CQ_SCRATCH(scratch);
    const double step = problem->time.final / (double)problem->time.steps;
    const double band = excitation->survey.band;
    search over = {problem, NODES, .first_step = isinf(band) ? step / 4 : fmin(step / 4, 1 / band)};
    CQ_TRY(lay_search(&scratch, excitation->drivers, &over, error));
    const cq_profile *profile = &excitation->profile;
    const double peak = excitation->survey.grows && profile->peak_reached > 0
                            ? profile->peak_reached
                            : fmax(excitation->survey.peak, profile->peak);
    first_times faint;
    CQ_TRY(find_first(&over, FAINT * peak, cq_last_heard(problem), &faint, error));
    /* A long step has passed over a short pulse, if the profile saw one earlier. */
    if (faint.echo > cq_last_heard(problem) && LOUD * profile->peak_reached > FAINT * peak &&
        faint.wave > profile->loud_from) {
        over.thorough = true;
        CQ_TRY(find_first(&over, FAINT * peak, cq_last_heard(problem), &faint, error));
    }
    if (isinf(faint.echo)) {
        arrival->silence = CQ_NO_DATA;
    } else if (faint.echo > cq_last_heard(problem)) {
        CQ_TRY(describe_lateness(&over, peak, faint, arrival, error));
    }
    return CQWAVE_OK;
}
