#include "methods/mfs_sizes.h"

#include "methods/rivalry.h"
#include "mfs/breathing.h"
#include "mfs/sources.h"

/* Accuracy alone never takes the number of sources past this, where a solve takes half a minute. */
enum { MOST_SOURCES = 4000 };

/* The oscillation that K sources leave on the boundary falls as exp(-K depth) in 2D, which the
 * usual depth takes to 1e-13. In 3D their spacing, and so that depth, goes with the root of K. */
static const struct tuning {
    double depth_times_root; /* the usual depth, times K or its root, */
    double deepest_usual;    /* unless K is so small that this is less */
    double growth;           /* of K from trial to trial; a solve's work about doubles */
    double for_shape;        /* sources an obstacle needs, however long the wave */
} tunings[] = {[2] = {30, 0.7, 1.25, 16}, [3] = {16, 1, 1.4, 40}};

/* The rest were found by trial, on disks, ellipses and balls. */
#define DEEPEST 4.0
#define USUAL_SHARE_OF_LIMIT 0.75 /* of the depth at which the sources cross over */
#define MOST_SHARE_OF_LIMIT 0.95
#define SHIFTED_DEPTH_2D 0.1
#define SHIFTED_DEPTH_3D 0.22
#define SOURCES_PER_MODE 0.8 /* at the start, which should be a little too few */
#define BETTER 0.7           /* an error falls by this at least, or the change was no help */
#define FAST_GAIN 3.0        /* growth that gains less may have the wrong depth */
#define USELESS 0.1          /* above it, a stall is no reason to stop while growth is cheap */
#define CONVERGING 1e-3      /* below it a stall counts double */
#define NEAR_ROUNDING 300.0  /* times the least that rounding leaves */
#define WIDE_MISS 30.0       /* the trials' margin is wide, so only such a miss is one */
enum { MOST_STALLS = 6, MOST_DEPTH_STEPS = 4, MOST_HALVINGS = 20 };

/* A run's time on one core, by a count of operations that is the same everywhere. */
#define SECONDS_PER_CUBE 5e-10  /* of the sources, for a factorisation at 27 Gflop/s */
#define SECONDS_PER_SQUARE 3e-8 /* for its entries and their misfit */

/* A deck that asks for nothing is worth this long, once it is this good. */
#define QUICK_SECONDS 10.0
#define QUICK_ERROR 1e-3

#define MODEST_SECONDS 60.0 /* more is spent only on a target that is in reach */

/* Of the patience. Twice the sources take about 8 times as long, and so clearly outlast it. */
#define TELLING_SHARE 0.25

typedef struct candidate {
    cq_space_sizes sizes;
    double deepening; /* the depth over the usual one */
    double error;
    size_t unknowns; /* with the clusters, and the sources of fluid bodies */
} candidate;

/* A modified scheme's noise grows with the sources' depth, both for the obstacle's size and for the
 * wavelength. In 3D, where sources are dear, thin obstacles and long waves allow more. */
static double depth_for_shifts(const cq_size_search *search) {
    const cq_scene *scene = &search->problem->scene;
    if (scene->dimension == 2) {
        return SHIFTED_DEPTH_2D;
    }
    double thickness = 0;
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        const cq_box box = scene->obstacles[i].shape->bounds;
        const cq_vec extent = cq_subtract(box.high, box.low);
        thickness = fmax(thickness, fmin(fmin(extent.x, extent.y), extent.z));
    }
    const double radians = thickness / 2 * search->typical_frequency / scene->wave_speed;
    const double most = 4; /* times as deep, reached at one radian */
    /* A small bubble loses more by its leak than by the noise, and may go on from there. */
    const double for_bubble =
        cq_breathing_pole(scene) != 0
            ? most / radians * cq_scene_slowest_speed(scene) / scene->wave_speed
            : 0;
    const double factor = fmax(cq_clamp(most / radians, 1, most), for_bubble);
    return fmin(SHIFTED_DEPTH_3D * factor, DEEPEST);
}

/* Of the sources that are spread over one obstacle. */
static cq_status count_fewest(const cq_problem *problem, cq_space_sizes sizes, double *fewest,
                              cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_mfs_layout layout;
    CQ_TRY(cq_mfs_layout_create(&scratch, problem, sizes, &layout, error));
    *fewest = INFINITY;
    for (size_t i = 0; i < problem->scene.obstacle_count; i++) {
        *fewest = fmin(*fewest, (double)layout.spreads[i].sources);
    }
    return cq_sources_check(&layout, error);
}

/* For the obstacle with the fewest sources. They move towards the boundary as they grow in number.
 */
static cq_status fit_radius(const cq_size_search *search, double *fewest, candidate *choice,
                            cq_error *error) {
    const cq_problem *problem = search->problem;
    const cq_scene *scene = &problem->scene;
    const struct tuning *tuning = &tunings[scene->dimension];
    const double root = scene->dimension == 2 ? *fewest : sqrt(*fewest);
    const double usual = fmin(tuning->depth_times_root / root, tuning->deepest_usual);
    const double share = choice->deepening > 1 ? MOST_SHARE_OF_LIMIT : USUAL_SHARE_OF_LIMIT;
    double depth = fmin(fmin(choice->deepening * usual, share * cq_mfs_depth_limit(scene)),
                        cq_is_shifted(&problem->time) ? depth_for_shifts(search) : DEEPEST);

    /* Walls of an interior problem may have neighbours, into which deep sources would stray. */
    cq_status status = CQWAVE_BAD_INPUT;
    for (int halving = 0; halving < MOST_HALVINGS && status == CQWAVE_BAD_INPUT; halving++) {
        const double radius = exp(scene->interior ? depth : -depth);
        const double two_digits = pow(10, 1 - floor(log10(fmin(fabs(1 - radius), radius))));
        choice->sizes.source_radius = round(radius * two_digits) / two_digits;
        status = count_fewest(problem, choice->sizes, fewest, error);
        depth /= 2;
    }
    return cq_problem_blame(problem, "space", "source_radius", status, error);
}

static cq_status choose_radius(const cq_size_search *search, candidate *choice, cq_error *error) {
    const double all = (double)choice->sizes.sources;
    double fewest = all;
    CQ_TRY(fit_radius(search, &fewest, choice, error));
    return fewest < all ? fit_radius(search, &fewest, choice, error) : CQWAVE_OK;
}

static cq_status complete(const cq_size_search *search, size_t sources, double deepening,
                          candidate *choice, cq_error *error) {
    const cq_space_sizes given = search->problem->sizes;
    *choice = (candidate){given, .deepening = deepening};
    choice->sizes.sources = sources;
    choice->sizes.points = given.points ? given.points : 2 * sources;
    CQ_TRY(given.source_radius == 0 ? choose_radius(search, choice, error) : CQWAVE_OK);
    CQ_SCRATCH(scratch);
    cq_mfs_layout layout;
    CQ_TRY(cq_problem_blame(
        search->problem, "space", "source_radius",
        cq_mfs_layout_create(&scratch, search->problem, choice->sizes, &layout, error), error));
    choice->unknowns = layout.source_count;
    return CQWAVE_OK;
}

static cq_status try_out(const cq_size_search *search, candidate *choice, cq_error *error) {
    return search->trial(search->context, choice->sizes, &choice->error, error);
}

/* Sources must pass the singularities that a neighbour or a point source mirrors into an obstacle,
 * while a flat one wants them deeper than usual. Goes on in the direction that helps. */
static cq_status tune_depth(const cq_size_search *search, candidate *best, cq_error *error) {
    const double factors[] = {0.55, 1.8}; /* about an octave either way */
    bool helped = false;
    for (size_t i = 0; i < CQ_COUNT_OF(factors) && !helped; i++) {
        for (int step = 0; step < MOST_DEPTH_STEPS && best->error > search->target; step++) {
            candidate next;
            CQ_TRY(
                complete(search, best->sizes.sources, best->deepening * factors[i], &next, error));
            if (next.sizes.source_radius == best->sizes.source_radius) {
                break;
            }
            CQ_TRY(try_out(search, &next, error));
            if (next.error > BETTER * best->error) {
                break;
            }
            *best = next;
            helped = true;
        }
    }
    return CQWAVE_OK;
}

/* About as many as the modes that propagate, by Weyl's law. */
static double sources_for(const cq_scene *scene, double k) {
    double measure = 0;
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        measure += cq_mfs_acoustic_measure(scene, &scene->obstacles[i]);
    }
    const double modes = measure * (scene->dimension == 2 ? k / M_PI : k * k / (4 * M_PI));
    return SOURCES_PER_MODE * modes +
           tunings[scene->dimension].for_shape * (double)scene->obstacle_count;
}

/* About as many as there are with those of the fluid bodies. */
static size_t unknowns_for(const cq_scene *scene, double sources) {
    double outer = 0;
    double all = 0;
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        const double share = cq_mfs_acoustic_measure(scene, &scene->obstacles[i]);
        outer += share;
        all += share * (double)cq_mfs_side_count(&scene->obstacles[i]);
    }
    return (size_t)(sources * (all / outer));
}

static double run_seconds(const cq_size_search *search, size_t sources) {
    const double count = (double)sources;
    return (double)search->solve_count * count * count *
           (SECONDS_PER_SQUARE + SECONDS_PER_CUBE * count);
}

/* The error falls exponentially with the number of sources along a line of the wall. */
static bool is_in_reach(const cq_size_search *search, const candidate *earlier,
                        const candidate *best, double target, size_t most) {
    const double power = 1.0 / (search->problem->scene.dimension - 1);
    const double now = pow((double)best->unknowns, power);
    const double gained = log(earlier->error / best->error);
    return gained * (pow((double)most, power) - now) >=
           log(best->error / target) * (now - pow((double)earlier->unknowns, power));
}

static bool is_worth_growing(const cq_size_search *search, const candidate *earlier,
                             const candidate *best, size_t sources, size_t most) {
    const cq_problem *problem = search->problem;
    const double seconds = run_seconds(search, sources);
    const bool unasked = !problem->steps_given && !problem->tolerance_given;
    const double target = unasked ? fmax(search->target, QUICK_ERROR) : search->target;
    if (sources > most || seconds < (unasked ? QUICK_SECONDS : MODEST_SECONDS)) {
        return sources <= most;
    }
    return best->error > USELESS || (best->error > target && !search->aliased &&
                                     is_in_reach(search, earlier, best, target, most));
}

/* Trials then scatter, and a better depth would be luck that is not worth much time. */
static bool is_noisy(const cq_size_search *search, double error, size_t unknowns) {
    return search->aliased || error < search->rounding ||
           (error < NEAR_ROUNDING * search->rounding &&
            run_seconds(search, unknowns) > QUICK_SECONDS);
}

/* At the level of rounding one stall is enough; above it, growth may yet pass a singularity. */
static int weight_of_stall(const cq_size_search *search, double error, size_t sources) {
    if (error > USELESS && run_seconds(search, sources) < QUICK_SECONDS) {
        return 0;
    }
    if (error < search->rounding) {
        return MOST_STALLS;
    }
    return is_noisy(search, error, sources) ? MOST_STALLS / 2 : (error < CONVERGING ? 2 : 1);
}

/* At the level of rounding, or about that of aliased data, no method does better. */
static bool could_yield(const cq_size_search *search, double error) {
    return search->problem->method_open && error > NEAR_ROUNDING * search->rounding &&
           error > (search->aliased ? WIDE_MISS : 1) * search->target;
}

/* Whether the run would outlast the patience: with the next unknowns, or by the look of it. */
static bool is_too_slow(const cq_size_search *search, const candidate *earlier,
                        const candidate *best, size_t unknowns, double patience) {
    const double seconds = run_seconds(search, unknowns);
    return could_yield(search, best->error) &&
           (seconds > patience ||
            (seconds > TELLING_SHARE * patience &&
             !is_in_reach(search, earlier, best, search->target, 2 * unknowns)));
}

static cq_status grow(const cq_size_search *search, candidate *best, bool *cut_short,
                      cq_error *error) {
    const double growth = tunings[search->problem->scene.dimension].growth;
    const size_t most = cq_max(MOST_SOURCES, 2 * best->unknowns);
    const double resolving = sources_for(&search->problem->scene, search->tail_wavenumber);
    const double patience = cq_patience_for_mfs(search);
    candidate earlier = *best;
    candidate last = *best;
    for (int stalls = 0; best->error > search->target && stalls < MOST_STALLS;) {
        const size_t sources = (size_t)(growth * (double)last.sizes.sources);
        CQ_TRY(complete(search, sources, last.deepening, &last, error));
        *cut_short = is_too_slow(search, &earlier, best, last.unknowns, patience);
        if (*cut_short || !is_worth_growing(search, &earlier, best, last.unknowns, most)) {
            break;
        }
        CQ_TRY(try_out(search, &last, error));
        /* Until the band's tail is resolved, that may hide any gain. */
        if ((double)sources < resolving && last.error > search->target) {
            earlier = *best;
            *best = last;
            continue;
        }
        if (last.error > best->error / FAST_GAIN && !is_noisy(search, best->error, last.unknowns) &&
            run_seconds(search, last.unknowns) < MODEST_SECONDS) {
            CQ_TRY(tune_depth(search, &last, error));
        }
        const double needed = best->error * (search->aliased ? 1 / FAST_GAIN : BETTER);
        if (last.error < fmax(needed, search->target)) {
            earlier = *best;
            *best = last;
            stalls = 0;
        } else {
            stalls += weight_of_stall(search, best->error, last.unknowns);
        }
    }
    return CQWAVE_OK;
}

cq_status cq_mfs_choose_sizes(const cq_size_search *search, cq_size_choice *choice,
                              cq_error *error) {
    const cq_problem *problem = search->problem;
    const cq_scene *scene = &problem->scene;
    const size_t given = cq_mfs_given_sources(problem->sizes);
    double fewest = sources_for(scene, search->top_wavenumber);
    if (given == 0) {
        CQ_TRY(cq_check_resolvable(problem, "sources", fewest, 0, error));
    }
    /* Fewer than these seldom do, but are worth a trial where they would save much. */
    const double resolving = sources_for(scene, search->tail_wavenumber);
    fewest =
        run_seconds(search, unknowns_for(scene, resolving)) < QUICK_SECONDS ? resolving : fewest;
    candidate best;
    bool cut_short = false;
    CQ_TRY(complete(search, given ? given : (size_t)fewest, 1, &best, error));
    /* A size that was given may be too large to try out. */
    const bool tunable =
        problem->sizes.source_radius == 0 && unknowns_for(scene, (double)given) <= MOST_SOURCES / 2;
    if (search->trial && (given == 0 || tunable)) {
        CQ_TRY(try_out(search, &best, error));
        /* The nearly even field in a bubble wants sources far further off than usual. */
        if (given == 0 && problem->sizes.source_radius == 0 && cq_breathing_pole(scene) != 0) {
            CQ_TRY(tune_depth(search, &best, error));
        }
        CQ_TRY(given ? tune_depth(search, &best, error) : grow(search, &best, &cut_short, error));
    }
    const bool missed = given == 0 && best.error > WIDE_MISS * search->target;
    const double expected =
        search->aliased && !missed ? fmin(best.error, search->target) : best.error;
    *choice = (cq_size_choice){best.sizes, search->target, expected, .missed = missed && !cut_short,
                               .yields = cut_short || (missed && could_yield(search, best.error))};
    return CQWAVE_OK;
}
