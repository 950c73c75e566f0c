#include "adapt/dispersion.h"

#include "adapt/room.h"
#include "problem/sites.h"
#include "signals/samples.h"

enum { TRAVEL_TIMES = 64 };

/* What a shift leaves of a distance, on average. */
#define UNSHIFTED_STEP 0.5
#define UNSHIFTED_PANEL 0.3
/* A soft wall's kernel has a factor of s only through its slow variation; found by trial. */
#define SOFT_RADIANS 0.05
/* For each crossing of the scene. In a room there are more, but their errors partly cancel. */
#define ECHOES_OUTSIDE 2.0
#define ECHOES_INSIDE 0.8
/* Past this error the computed signal no longer tells the size of the true one. */
#define LOST 0.5
/* An echo that is damped further has been seen on its way there. */
#define LEAST_SURVIVAL 0.2
/* Of the outer speed. A slower body reflects most of what is in it totally. */
#define TRAPPING_SPEED 0.75

#define TRAPPING_SPRING 0.25 /* from this share on, surface waves linger */

/* The share of a surface wave's delay that comes from the wall's own Z(s), and so is not shifted.
 */
static double spring_share(const cq_scene *scene, const cq_profile *profile) {
    double share = 0;
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        for (size_t j = 0; j < cq_site_count(&scene->obstacles[i]); j++) {
            const cq_complex admittance = cq_wall_admittance_at(
                cq_wall_of(cq_site_at(&scene->obstacles[i], j)), profile->typical_frequency);
            share = fmax(share, cq_is_springy(admittance) ? fmin(cabs(admittance), 1) : 0);
        }
    }
    return share;
}

/* A standard scheme distorts a wave all along its way. A modified one does so only over what its
 * shifts leave at each of the wave's echoes: part of a step and of a panel. Either distorts the
 * kernel's factors of s, each as much as over a radian; a derivative has a whole one. */
static double distorted_time(const cq_problem *problem, const cq_profile *profile,
                             double panel_size, double springs, double travel_time, double echoes) {
    const double unshifted = UNSHIFTED_STEP * problem->time.final / (double)problem->time.steps +
                             UNSHIFTED_PANEL * panel_size / problem->scene.wave_speed;
    const double radians = cq_scene_is_soft(&problem->scene) ? SOFT_RADIANS : 1;
    const double in_factors = radians / profile->typical_frequency;
    const double on_springs = springs * travel_time;
    return problem->time.modified
               ? fmin(travel_time, unshifted * echoes + in_factors * (echoes - 1) + on_springs) +
                     in_factors
               : travel_time + in_factors;
}

double cq_expected_time_error(const cq_problem *problem, const cq_profile *profile) {
    /* Between two points, on average. */
    const double path = cq_scene_crossing_time(&problem->scene) / 3;
    const double time =
        distorted_time(problem, profile, 0, spring_share(&problem->scene, profile), path, 1);
    cq_distortion distortion;
    cq_profile_distortions(profile, &problem->time, 1, &time, &distortion);
    return distortion.error + profile->unresolved;
}

/* In a room, in a slow body and along a spring, waves linger. */
static bool traps_waves(const cq_scene *scene, double springs) {
    return scene->interior || cq_scene_slowest_speed(scene) < TRAPPING_SPEED * scene->wave_speed ||
           springs > TRAPPING_SPRING;
}

/* A wave comes straight from the boundary while the data are about as loud for their peak as it is
 * for its own, and is an echo afterwards. A trapped one may have travelled since they began. */
static double origin_of(bool trapped, const cq_profile *profile, double loudness) {
    return trapped ? profile->loud_from
                   : profile->fade[(size_t)cq_clamp(ceil(-log2(loudness)), 0, CQ_FADE_LEVELS - 1)];
}

static double most_transmission(const cq_scene *scene) {
    double passed = 0;
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        passed = fmax(passed, cq_transmission_of(scene, &scene->obstacles[i].wall));
    }
    return passed;
}

double cq_dispersion_at(const cq_problem *problem, const cq_profile *profile, double panel_size,
                        const cq_observer *observer, double field, cq_time_grid times,
                        const double *signal) {
    const cq_scene *scene = &problem->scene;
    const double arrival = observer->clearance / scene->wave_speed;
    const double springs = spring_share(scene, profile);
    const bool trapped = traps_waves(scene, springs);
    /* An echo comes from the near side, and what a fluid body lets through from the far one. */
    const double passed = most_transmission(scene);
    const double direct =
        arrival + (1 + 2 * passed) * CQ_RADIUS_SHARE * cq_scene_crossing_time(scene);
    const double spacing =
        fmax(problem->time.final - origin_of(trapped, profile, 1) - direct, DBL_MIN) /
        (TRAVEL_TIMES - 1);
    double travel_times[TRAVEL_TIMES];
    cq_distortion distortions[TRAVEL_TIMES];
    for (size_t i = 0; i < TRAVEL_TIMES; i++) {
        const double later = (double)i * spacing;
        travel_times[i] = distorted_time(problem, profile, panel_size, springs, direct + later,
                                         1 + (scene->interior ? ECHOES_INSIDE : ECHOES_OUTSIDE) *
                                                 later / cq_scene_crossing_time(scene));
    }
    cq_profile_distortions(profile, &problem->time, TRAVEL_TIMES, travel_times, distortions);

    /* What the scheme has damped away, or delayed past the end, is not in the signal. */
    const bool arrives = profile->loud_from + arrival < problem->time.final;
    const double expected = arrives ? profile->peak * observer->spreading : 0;
    double largest = distortions[0].error > LOST ? expected * distortions[0].error / 2 : 0;
    /* Nor is the ringing that a room without absorption would keep up. */
    const double latest = distortions[TRAVEL_TIMES - 1].error;
    if (scene->interior && !cq_room_absorbs(scene) && latest > LOST) {
        largest = fmax(largest, expected * fmin(latest, 1));
    }
    /* The wave that passes through a body is distorted, however little is scattered. */
    largest = fmax(largest, passed * expected * distortions[0].error);
    const double loudest = fmax(cq_samples_peak(times.count, signal), DBL_MIN);
    for (size_t n = 0; n < times.count; n++) {
        const double origin = origin_of(trapped, profile, fabs(signal[n]) / loudest + DBL_MIN);
        const double later = times.start + (double)n * times.step - origin - direct;
        const cq_distortion at =
            distortions[(size_t)cq_clamp(ceil(later / spacing), 0, TRAVEL_TIMES - 1)];
        const double size = fabs(signal[n]) / fmax(at.survival, LEAST_SURVIVAL);
        largest = fmax(largest, fmin(size, fmax(field, expected)) * at.error);
    }
    return largest;
}
