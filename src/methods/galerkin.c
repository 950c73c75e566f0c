/* Galerkin's boundary element method, section 4.1 of the paper. */
#include "bem/mending.h"
#include "equations/direct.h"
#include "equations/dirichlet.h"
#include "equations/high_order.h"
#include "methods/galerkin_cost.h"
#include "methods/galerkin_sizes.h"
#include "methods/graded_sizes.h"

static cq_status admit(const cq_scene *scene, cq_space_sizes *sizes, const char **key,
                       cq_error *error) {
    (void)scene, (void)key, (void)error;
    *sizes = (cq_space_sizes){.panels = sizes->panels,
                              .solver = sizes->solver,
                              .order_given = sizes->order_given,
                              .order = sizes->order};
    return CQWAVE_OK;
}

static cq_size_count count(const cq_scene *scene, cq_space_sizes sizes) {
    const size_t functions = sizes.panels * (sizes.order + 1);
    const size_t unknowns =
        (size_t)round((double)functions * cq_galerkin_cost_of(scene, sizes.solver).unknowns);
    return (cq_size_count){unknowns, unknowns, sizes.panels > 0, sizes.order > 0};
}

static cq_status choose_sizes(const cq_size_search *search, cq_size_choice *choice,
                              cq_error *error) {
    return (cq_allows_high_order(search->problem)
                ? cq_choose_graded_panels
                : cq_galerkin_choose_sizes)(search, choice, error);
}

/* Puts before a refusal the section of the first obstacle that cannot be mended, if any. */
static cq_status blame_unmended(const cq_problem *problem, cq_status status, cq_error *error) {
    for (size_t i = 0; status == CQWAVE_BAD_INPUT && i < problem->scene.obstacle_count; i++) {
        CQ_SCRATCH(scratch);
        cq_scene alone = problem->scene;
        cq_scene mended;
        cq_error ignored;
        alone.obstacles += i;
        alone.obstacle_count = 1;
        if (cq_scene_mend(&scratch, &alone, &mended, &ignored) == CQWAVE_BAD_INPUT) {
            const char *title;
            CQ_TRY(cq_format(&scratch, &title, error, "obstacle.\"%s\"", alone.obstacles->name));
            return cq_problem_blame(problem, title, NULL, status, error);
        }
    }
    return status;
}

static cq_status create(cq_pool *pool, const cq_problem *problem, double typical_frequency,
                        cq_space_sizes sizes, cq_kernel *kernel, const cq_equation **equation,
                        cq_error *error) {
    const cq_scene *scene = &problem->scene;
    const cq_foci foci = cq_foci_for(problem, sizes);
    if (sizes.high_order.count > 0) {
        return cq_high_order_equation_create(pool, problem, typical_frequency, sizes, kernel,
                                             equation, error);
    }
    /* The paper's misfit takes every panel's field at every other, which compression is to
     * spare. */
    if (sizes.solver == CQ_COMPRESSED || !cq_galerkin_is_as_in_paper(problem)) {
        return blame_unmended(problem,
                              cq_direct_equation_create(pool, problem, typical_frequency, sizes,
                                                        kernel, equation, error),
                              error);
    }
    return cq_problem_blame(
        problem, "space", "panels",
        cq_dirichlet_equation_create(pool, scene, foci, sizes.panels, kernel, equation, error),
        error);
}

/* Too few panels do not make a field grow. */
static cq_diagnosis diagnose(const cq_problem *problem, const cq_basis *basis,
                             double typical_frequency, bool grown) {
    (void)problem, (void)basis, (void)typical_frequency;
    return (cq_diagnosis){grown, "too few panels for the signal; increase space.panels"};
}

const cq_method cq_galerkin = {.name = "galerkin",
                               .memory_key = "panels",
                               .size_advice = "space.panels",
                               .admit = admit,
                               .count = count,
                               .aim = cq_galerkin_aim,
                               .choose_sizes = choose_sizes,
                               .compression_pays = cq_galerkin_compression_pays,
                               .create = create,
                               .diagnose = diagnose};
