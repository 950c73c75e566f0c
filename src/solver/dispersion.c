#include "solver/dispersion.h"

enum { TRAVEL_TIMES = 64 };

static double crossing_time(const cq_run *run) {
    return cq_box_diagonal(run->problem->scene.bounds) / run->problem->scene.wave_speed;
}

static bool has_derivative_condition(const cq_scene *scene) {
    bool found = false;
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        found |= scene->obstacles[i].boundary != CQ_SOFT;
    }
    return found;
}

/* A standard scheme distorts a wave all along its way. A modified one does so only over what its
 * shifts leave at each of the wave's echoes: part of a step and of a panel. Either distorts the
 * kernel's factors of s, each as much as over a radian; a derivative has a whole one. */
static double distorted_time(const cq_run *run, double travel_time, double echoes) {
    const cq_problem *problem = run->problem;
    const double panel_size = run->system.space ? run->system.space->panel_size : 0;
    const double unshifted = 0.5 * problem->time.final / (double)problem->time.steps +
                             0.3 * panel_size / problem->scene.wave_speed;
    const double radians = has_derivative_condition(&problem->scene) ? 1 : 0.05;
    const double in_factors = radians / run->profile.typical_frequency;
    return problem->time.modified ? fmin(travel_time, unshifted * echoes) + in_factors * echoes
                                  : travel_time + in_factors;
}

double cq_expected_time_error(const cq_run *run) {
    const double time = distorted_time(run, crossing_time(run) / 3, 1);
    cq_distortion distortion;
    cq_profile_distortions(&run->profile, &run->problem->time, 1, &time, &distortion);
    return distortion.error + run->profile.unresolved;
}

double cq_spreading(const cq_run *run, double clearance) {
    const cq_scene *scene = &run->problem->scene;
    const double size = cq_box_diagonal(scene->bounds) / 4;
    return scene->interior ? 1 : pow(size / (size + clearance), (scene->dimension - 1) / 2.0);
}

/* Outside, a wave comes straight from the boundary while the data last, and is an echo afterwards.
 * Inside, it may have travelled since they began. */
double cq_dispersion_at(const cq_run *run, double clearance, cq_time_grid times,
                        const double *signal) {
    const cq_profile *profile = &run->profile;
    const cq_problem *problem = run->problem;
    const double arrival = clearance / problem->scene.wave_speed;
    const double direct = arrival + crossing_time(run) / 4;
    const double origin = problem->scene.interior ? profile->loud_from : profile->loud_till;
    const double spacing =
        fmax(problem->time.final - origin - direct, DBL_MIN) / (TRAVEL_TIMES - 1);
    double travel_times[TRAVEL_TIMES];
    cq_distortion distortions[TRAVEL_TIMES];
    for (size_t i = 0; i < TRAVEL_TIMES; i++) {
        const double later = (double)i * spacing;
        travel_times[i] = distorted_time(run, direct + later, 1 + 2 * later / crossing_time(run));
    }
    cq_profile_distortions(profile, &problem->time, TRAVEL_TIMES, travel_times, distortions);

    /* What the scheme has damped away, or delayed past the end, is not in the signal. */
    const bool arrives = profile->loud_from + arrival < problem->time.final;
    const double expected = arrives ? profile->peak * cq_spreading(run, clearance) : 0;
    double largest = distortions[0].error > 0.5 ? expected * distortions[0].error / 2 : 0;
    for (size_t n = 0; n < times.count; n++) {
        const double later = times.start + (double)n * times.step - origin - direct;
        const cq_distortion at =
            distortions[(size_t)cq_clamp(ceil(later / spacing), 0, TRAVEL_TIMES - 1)];
        const double size = fabs(signal[n]);
        largest = fmax(largest, fmin(size / at.survival, fmax(size, expected)) * at.error);
    }
    return largest;
}
