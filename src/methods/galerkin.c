/* Galerkin's boundary element method, section 4.1 of the paper. */
#include "equations/dirichlet.h"
#include "methods/galerkin_sizes.h"
#include "text/span.h"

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
                               .choose_sizes = cq_galerkin_choose_sizes,
                               .create = create,
                               .diagnose = diagnose};
