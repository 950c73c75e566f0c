/* Galerkin's boundary element method, section 4.1 of the paper. */
#include "bem/3d/constants.h"
#include "equations/dirichlet.h"
#include "methods/method.h"
#include "text/span.h"

static const struct tuning {
    double per_radian; /* panels at the start, to a length or square of one radian of the wave */
    double for_shape;  /* and to an obstacle, however long the wave */
    double order;      /* of convergence in the number of panels */
    double most;       /* accuracy alone never takes them past this, where a solve takes seconds */
} tunings[] = {[2] = {2, 32, 3, 3000}, [3] = {1, 160, 1, 5120}};

/* From trial to trial the panels grow by what the order predicts and a tenth, within bounds that
 * keep the trials few and a wrong prediction cheap. */
#define SPARE 1.1
#define LEAST_GROWTH 1.2
#define MOST_GROWTH 4.0
#define WIDE_MISS 1.5 /* times the most panels; a smaller miss is within the trials' margin */

/* A mesh whose panels span more radians of the wave than this is refined to one radian. */
#define COARSE_RADIANS 1.5

static cq_status admit(const cq_scene *scene, cq_space_sizes *sizes, const char **key,
                       cq_error *error) {
    const cq_obstacle *cornered = cq_scene_cornered(scene);
    *sizes = (cq_space_sizes){.panels = sizes->panels};
    *key = "boundary";
    if (cq_scene_is_soft(scene)) {
        return CQWAVE_OK;
    }
    return cornered
               ? CQ_BAD_INPUT(error,
                              "the Galerkin method, which '%s' needs, supports only boundary = "
                              "soft; hard and impedance walls need smooth shapes and method = mfs",
                              cq_excerpt_of(cq_span_of(cornered->name)).text)
               : CQ_BAD_INPUT(error, "the Galerkin method supports only boundary = soft; for "
                                     "hard and impedance walls use method = mfs");
}

static cq_size_count count(cq_space_sizes sizes) {
    return (cq_size_count){sizes.panels, sizes.panels, sizes.panels > 0};
}

static bool has_surface_mesh(const cq_scene *scene) {
    bool meshed = false;
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        meshed |= scene->obstacles[i].shape->meshed;
    }
    return meshed && scene->dimension == 3;
}

/* The dearer a digit is, the less far the sizes go. The errors are causal, so the margin is small.
 */
static cq_size_aim aim(const cq_problem *problem) {
    const cq_scene *scene = &problem->scene;
    return scene->dimension == 2
               ? (cq_size_aim){true, .scheme_share = 0.1, .loosest = 1e-3, .margin = 1.5}
               : (cq_size_aim){!has_surface_mesh(scene), .scheme_share = 2, .loosest = 1e-2,
                               .margin = 1.5};
}

/* A surface from a file is used as it is, unless it cannot resolve the wave and refining helps. */
static cq_status size_mesh(const cq_size_search *search, cq_size_choice *choice, cq_error *error) {
    CQ_SCRATCH(scratch);
    const cq_scene *scene = &search->problem->scene;
    const cq_constants3d *constants;
    CQ_TRY(cq_problem_blame(
        search->problem, "space", "panels",
        cq_constants3d_create(&scratch, scene, (cq_foci){0}, 0, &constants, error), error));
    const double radians =
        constants->basis.panel_size * search->typical_frequency / scene->wave_speed;
    const double own = (double)constants->basis.count;
    const double wanted = own * radians * radians;
    const bool refine = radians > COARSE_RADIANS && wanted < MOST_GROWTH * tunings[3].most;
    choice->sizes.panels = (size_t)fmax(own, refine ? fmin(wanted, tunings[3].most) : 0);
    return CQWAVE_OK;
}

static cq_status choose_sizes(const cq_size_search *search, cq_size_choice *choice,
                              cq_error *error) {
    const cq_scene *scene = &search->problem->scene;
    *choice = (cq_size_choice){.target = search->target};
    if (has_surface_mesh(scene)) {
        return size_mesh(search, choice, error);
    }
    const struct tuning *tuning = &tunings[scene->dimension];
    const double k = search->typical_frequency / scene->wave_speed;
    double panels =
        cq_scene_measure(scene) * tuning->per_radian * (scene->dimension == 2 ? k : k * k) +
        tuning->for_shape * (double)scene->obstacle_count;
    CQ_TRY(cq_check_resolvable(search->problem, "panels", panels, error));
    const double most = fmax(tuning->most, panels);
    choice->sizes.panels = (size_t)panels;
    while (search->trial && panels < most) {
        double found;
        CQ_TRY(search->trial(search->context, choice->sizes, &found, error));
        if (found <= search->target) {
            break;
        }
        const double wanted = SPARE * panels * pow(found / search->target, 1 / tuning->order);
        choice->missed = wanted > WIDE_MISS * most && MOST_GROWTH * panels >= most;
        panels = fmin(cq_clamp(wanted, LEAST_GROWTH * panels, MOST_GROWTH * panels), most);
        choice->sizes.panels = (size_t)panels;
    }
    return CQWAVE_OK;
}

static cq_status create(cq_pool *pool, const cq_problem *problem, double typical_frequency,
                        cq_space_sizes sizes, cq_kernel *kernel, const cq_equation **equation,
                        cq_error *error) {
    (void)typical_frequency;
    return cq_problem_blame(problem, "space", "panels",
                            cq_dirichlet_equation_create(pool, &problem->scene,
                                                         cq_foci_for(problem, sizes), sizes.panels,
                                                         kernel, equation, error),
                            error);
}

/* Too few panels do not make a field grow. */
static cq_diagnosis diagnose(const cq_scene *scene, const cq_basis *basis, double typical_frequency,
                             bool grown) {
    (void)scene, (void)basis, (void)typical_frequency;
    return (cq_diagnosis){grown, "there are too few panels for the signal; increase space.panels"};
}

const cq_method cq_galerkin = {.name = "galerkin",
                               .memory_key = "panels",
                               .size_advice = "space.panels",
                               .admit = admit,
                               .count = count,
                               .aim = aim,
                               .choose_sizes = choose_sizes,
                               .create = create,
                               .diagnose = diagnose};
