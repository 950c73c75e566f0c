#include "methods/galerkin_sizes.h"

#include <assert.h>

#include "bem/2d/panels.h"
#include "bem/3d/constants.h"
#include "methods/galerkin_cost.h"

static const struct tuning {
    double per_radian; /* panels at the start, to a length or square of one radian of the wave */
    double for_shape;  /* and to an obstacle, however long the wave */
    /* Of convergence in the number of panels: what is assumed until two trials tell, and the bounds
     * on what they may tell. In 3D a smooth body reaches the best, and a screen has a half. */
    double usual_order, worst_order, best_order;
    double most; /* accuracy may always take them this far, where a solve takes seconds */
} tunings[] = {[2] = {2, 32, 3, 1, 3, 3000}, [3] = {1, 160, 1, 0.4, 1.5, 5120}};

/* From trial to trial the panels grow by what the order predicts and a tenth, within bounds that
 * keep the trials few and a wrong prediction cheap. */
#define SPARE 1.1
#define LEAST_GROWTH 1.2
#define MOST_GROWTH 4.0
#define TELLING_GROWTH 1.5 /* less shows no order, and is not worth a trial for that */
#define TRUSTED_GROWTH 2.0 /* a measured order holds this far */

/* On a trial's error. The errors are causal, so it is small. */
#define MARGIN 2.0
#define MARGIN_FOR_RINGING 3.0 /* walls that are not soft have resonances between the trials */
#define MARGIN_FOR_LOCAL 5.0   /* at high order a digit is cheap */

/* A target that the most panels miss by less than this factor still counts as within reach, since
 * trials overstate the error by more. */
#define NARROW_MISS 1.5

/* Budgets, in seconds of the core that galerkin_cost.c describes. */
#define LONG_RUN 600.0  /* for a target that is within reach */
#define MODEST_RUN 30.0 /* for one that is not */
#define QUICK_RUN 10.0  /* for a deck that asks for no accuracy */
#define CHEAP_TRIAL 4.0
#define TRIAL_SOLVES 4.0

/* Of the run's time, for a trial on more panels than a dense one takes. */
#define TRIAL_SHARE 0.25

/* Times the tuning's most, for a run of few solves. It keeps a dense matrix under 1 GB. */
#define FURTHEST 1.5

/* What a deck that asks for no accuracy gets even if that is not quick: enough for a plot. */
#define FAIR_ERROR 1e-2

/* A mesh whose panels span more radians of the wave than this is refined to one radian. */
#define COARSE_RADIANS 1.5

static bool has_surface_mesh(const cq_scene *scene) {
    bool meshed = false;
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        meshed |= scene->obstacles[i].shape->meshed;
    }
    return meshed && scene->dimension == 3;
}

static bool is_sized_by_trial(const cq_problem *problem) {
    return problem->tolerance_given || !has_surface_mesh(&problem->scene);
}

/* The dearer a digit is, the less far the sizes go. */
cq_size_aim cq_galerkin_aim(const cq_problem *problem) {
    const bool soft = cq_scene_is_soft(&problem->scene);
    const bool flat = problem->scene.dimension == 2;
    if (cq_allows_high_order(problem)) {
        return (cq_size_aim){true, 0.1, 1e-3, MARGIN_FOR_LOCAL, .local = true};
    }
    return (cq_size_aim){flat || is_sized_by_trial(problem), .scheme_share = flat ? 0.1 : 2,
                         .loosest = flat ? 1e-3 : 1e-2,
                         .margin = soft ? MARGIN : MARGIN_FOR_RINGING, .on_shoulder = !soft};
}

typedef struct sample {
    double panels, error;
} sample;

/* Each trial is LEAST_GROWTH times the last, so this many take one panel past the most. */
enum { MOST_TRIALS = 64 };

typedef struct history {
    const cq_size_search *search;
    const struct tuning *tuning;
    cq_galerkin_cost cost;
    double for_foci; /* panels that the grading takes, and that do not shorten the others */
    size_t count;
    sample trials[MOST_TRIALS]; /* ascending */
} history;

static double solves_of(const cq_size_search *search) {
    return fmax((double)search->solve_count, 1);
}

static cq_galerkin_cost cost_of(const cq_size_search *search) {
    return cq_galerkin_cost_of(&search->problem->scene, search->solver);
}

static double most_dense(const cq_size_search *search) {
    const double most = tunings[search->problem->scene.dimension].most;
    const cq_galerkin_cost cost = cq_galerkin_cost_of(&search->problem->scene, CQ_DENSE);
    return cq_clamp(cq_galerkin_affordable(cost, solves_of(search), LONG_RUN),
                    floor(most / fmax(cost.unknowns, 1)), floor(FURTHEST * most / cost.unknowns));
}

static double most_compressed(const cq_size_search *search) {
    return cq_galerkin_compressible(cost_of(search), solves_of(search), LONG_RUN);
}

static bool asks_for_accuracy(const cq_problem *problem) {
    return problem->steps_given || problem->tolerance_given;
}

double cq_galerkin_most_functions(const cq_size_search *search) {
    const bool compressible = search->problem->time.tolerance >= CQ_FINEST_COMPRESSED;
    return asks_for_accuracy(search->problem)
               ? fmax(most_dense(search), compressible ? most_compressed(search) : 0)
               : cq_galerkin_affordable(cost_of(search), solves_of(search), MODEST_RUN);
}

void cq_galerkin_accept_if_unasked(const cq_problem *problem, cq_size_choice *choice) {
    if (!asks_for_accuracy(problem) && choice->expected <= fmax(choice->target, FAIR_ERROR)) {
        choice->target = fmax(choice->target, choice->expected);
        choice->missed = false;
    }
}

static bool is_too_dear_to_try(const cq_size_search *search, double panels) {
    const cq_galerkin_cost cost = cost_of(search);
    return panels >= most_dense(search) &&
           cq_galerkin_seconds(cost, TRIAL_SOLVES, panels) >
               TRIAL_SHARE * cq_galerkin_seconds(cost, solves_of(search), panels);
}

static cq_solver_choice solver_for(const cq_size_search *search, size_t panels) {
    const bool pays = cq_galerkin_compression_pays(
        search->problem, (cq_space_sizes){.panels = panels}, search->solve_count, false);
    return search->solver == CQ_SOLVER_OPEN && pays ? CQ_COMPRESSED : search->solver;
}

/* The two equations estimate their errors differently, so one's trials do not speak for the other.
 */
static bool leaves_paper_equation(const cq_size_search *search, size_t panels) {
    return cq_galerkin_is_as_in_paper(search->problem) &&
           solver_for(search, panels) != search->solver;
}

static cq_status try_out(history *past, double panels, cq_error *error) {
    assert(past->count < MOST_TRIALS);
    sample *next = &past->trials[past->count++];
    next->panels = panels;
    const cq_space_sizes sizes = {.panels = (size_t)panels,
                                  .solver = solver_for(past->search, (size_t)panels)};
    return past->search->trial(past->search->context, sizes, &next->error, error);
}

static double growth(const history *past, double from, double to) {
    return (to - past->for_foci) / (from - past->for_foci);
}

/* The order from the trial before this one to it. */
static double order_at(const history *past, const sample *trial) {
    const struct tuning *tuning = past->tuning;
    if (trial == past->trials) {
        return tuning->usual_order;
    }
    const double order =
        log(trial[-1].error / trial->error) / log(growth(past, trial[-1].panels, trial->panels));
    return fmin(fmax(order, tuning->worst_order), tuning->best_order);
}

static double extrapolate(const history *past, const sample *trial, double order, double panels) {
    return trial->error * pow(growth(past, trial->panels, panels), -order);
}

/* Between the trials, or beyond the last. */
static double expected_at(const history *past, double panels) {
    const sample *trial = past->trials;
    while (trial->panels < panels && trial + 1 < past->trials + past->count) {
        trial++;
    }
    return extrapolate(past, trial, order_at(past, trial), panels);
}

typedef struct goal {
    double target;
    double most;     /* panels for it */
    double fallback; /* if they are not enough */
} goal;

typedef struct step {
    double panels;
    enum { TRY, SETTLE, GIVE_UP } action;
} step;

/* When the goal looks out of reach: coarse panels may converge more slowly than finer ones, so
 * cheap trials go on while the best order would reach it. Otherwise they only make the expected
 * error firmer, and stay well under the fallback. */
static step step_in_doubt(const history *past, goal aim) {
    const sample *last = &past->trials[past->count - 1];
    const bool hopeful =
        extrapolate(past, last, past->tuning->best_order, aim.most) <= NARROW_MISS * aim.target;
    const double limit = fmin(cq_galerkin_affordable(past->cost, TRIAL_SOLVES, CHEAP_TRIAL),
                              (hopeful ? aim.most : aim.fallback) / TRUSTED_GROWTH);
    const double next = floor(fmin(MOST_GROWTH * last->panels, limit));
    return next >= TELLING_GROWTH * last->panels ? (step){next, TRY}
                                                 : (step){aim.fallback, GIVE_UP};
}

static step next_step(const history *past, goal aim) {
    const sample *last = &past->trials[past->count - 1];
    if (last->error <= aim.target) {
        return (step){last->panels, SETTLE};
    }
    if (!(expected_at(past, aim.most) <= NARROW_MISS * aim.target)) {
        return step_in_doubt(past, aim);
    }
    const double factor = SPARE * pow(last->error / aim.target, 1 / order_at(past, last));
    const double next = ceil(past->for_foci + (last->panels - past->for_foci) *
                                                  cq_clamp(factor, LEAST_GROWTH, MOST_GROWTH));
    if (next >= aim.most) {
        return (step){aim.most, SETTLE};
    }
    if (is_too_dear_to_try(past->search, next)) {
        const double wanted = ceil(past->for_foci + (last->panels - past->for_foci) * factor);
        return (step){cq_clamp(wanted, next, aim.most), SETTLE};
    }
    const bool trusted = past->count > 1 && factor <= TRUSTED_GROWTH;
    const bool costly = cq_galerkin_seconds(past->cost, TRIAL_SOLVES, next) > CHEAP_TRIAL;
    return (step){next, trusted && costly ? SETTLE : TRY};
}

static cq_status pursue(history *past, goal aim, cq_size_choice *choice, cq_error *error) {
    step next = next_step(past, aim);
    while (next.action == TRY && !leaves_paper_equation(past->search, (size_t)next.panels)) {
        CQ_TRY(try_out(past, next.panels, error));
        next = next_step(past, aim);
    }
    *choice = (cq_size_choice){{.panels = (size_t)next.panels},
                               aim.target,
                               expected_at(past, next.panels),
                               .missed = next.action == GIVE_UP};
    return CQWAVE_OK;
}

/* What a quick run reaches becomes the target, if that is fair. */
static cq_status pursue_quickly(history *past, goal aim, double quick, cq_size_choice *choice,
                                cq_error *error) {
    const double fair = fmax(aim.target, FAIR_ERROR);
    CQ_TRY(pursue(past, (goal){aim.target, quick, quick}, choice, error));
    if (choice->expected <= fair) {
        cq_galerkin_accept_if_unasked(past->search->problem, choice);
        return CQWAVE_OK;
    }
    return pursue(past, (goal){fair, aim.most, aim.fallback}, choice, error);
}

/* Trials from `start` panels on, of which the grading takes `for_foci`. */
static cq_status search_from(const cq_size_search *search, double start, double for_foci,
                             cq_size_choice *choice, cq_error *error) {
    const cq_problem *problem = search->problem;
    const struct tuning *tuning = &tunings[problem->scene.dimension];
    const double solves = solves_of(search);
    const cq_galerkin_cost cost = cost_of(search);
    const double most = fmax(most_dense(search), most_compressed(search));
    /* No trial could change the first. */
    if (start >= most || is_too_dear_to_try(search, start)) {
        return CQWAVE_OK;
    }
    history past = {search, tuning, cost, .for_foci = for_foci};
    CQ_TRY(try_out(&past, start, error));
    const goal aim = {search->target, most,
                      cq_clamp(cq_galerkin_affordable(cost, solves, MODEST_RUN), start, most)};
    if (asks_for_accuracy(problem)) {
        return pursue(&past, aim, choice, error);
    }
    return pursue_quickly(&past, aim,
                          cq_clamp(cq_galerkin_affordable(cost, solves, QUICK_RUN), start, most),
                          choice, error);
}

/* From the choice's panels on. */
static cq_status search_in_one_equation(const cq_size_search *search, double for_foci,
                                        cq_size_choice *choice, cq_error *error) {
    const size_t start = choice->sizes.panels;
    if (!leaves_paper_equation(search, start)) {
        CQ_TRY(search_from(search, (double)start, for_foci, choice, error));
    }
    if (!leaves_paper_equation(search, choice->sizes.panels)) {
        return CQWAVE_OK;
    }
    cq_size_search compressed = *search;
    compressed.solver = CQ_COMPRESSED;
    CQ_TRY(search_from(&compressed, (double)start, for_foci, choice, error));
    choice->sizes.solver = CQ_COMPRESSED;
    return CQWAVE_OK;
}

/* A surface from a file starts as it is, unless it cannot resolve the wave and refining helps. */
static cq_status start_on_mesh(const cq_size_search *search, double *panels, bool *refined,
                               cq_error *error) {
    CQ_SCRATCH(scratch);
    const cq_scene *scene = &search->problem->scene;
    const cq_constants3d *constants;
    CQ_TRY(cq_constants3d_create(&scratch, scene, (cq_foci){0}, 0, &constants, error));
    const double radians =
        constants->basis.panel_size * search->typical_frequency / scene->wave_speed;
    const double own = (double)constants->basis.count;
    const double wanted = own * radians * radians;
    const double most = fmax(tunings[3].most, most_compressed(search));
    *refined = radians > COARSE_RADIANS && wanted < MOST_GROWTH * most && own < most;
    *panels = floor(*refined ? fmin(wanted, most) : own);
    return CQWAVE_OK;
}

static cq_status start_on_shapes(const cq_size_search *search, double *panels, cq_error *error) {
    const cq_scene *scene = &search->problem->scene;
    const struct tuning *tuning = &tunings[scene->dimension];
    const double k = search->typical_frequency / scene->wave_speed;
    *panels =
        floor(cq_scene_measure(scene) * tuning->per_radian * (scene->dimension == 2 ? k : k * k) +
              tuning->for_shape * (double)scene->obstacle_count);
    return cq_check_resolvable(search->problem, "panels", *panels, most_compressed(search), error);
}

cq_status cq_galerkin_choose_sizes(const cq_size_search *search, cq_size_choice *choice,
                                   cq_error *error) {
    const cq_problem *problem = search->problem;
    const cq_scene *scene = &problem->scene;
    const bool tried = search->trial && is_sized_by_trial(problem);
    double start;
    bool refined = true;
    CQ_TRY(has_surface_mesh(scene)
               ? cq_problem_blame(problem, "space", "panels",
                                  start_on_mesh(search, &start, &refined, error), error)
               : start_on_shapes(search, &start, error));
    /* A mesh that stays as it is gets the grading's panels on top of its own anyway. */
    size_t for_foci = 0;
    if (refined || tried) {
        CQ_TRY((scene->dimension == 2 ? cq_panels2d_for_foci : cq_panels3d_for_foci)(
            scene, problem->point_sources, (size_t)start, &for_foci, error));
    }
    *choice = (cq_size_choice){{.panels = (size_t)start + for_foci}, .target = search->target};
    return tried ? search_in_one_equation(search, (double)for_foci, choice, error) : CQWAVE_OK;
}
