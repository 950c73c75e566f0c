#include "methods/discretisation.h"

cq_status cq_set_up_equation(cq_pool *pool, cq_discretisation *discrete, cq_error *error) {
    return discrete->problem->method->create(
        pool, discrete->problem, discrete->excitation->profile.typical_frequency,
        discrete->choice.sizes, discrete->kernel, &discrete->equation, error);
}

void cq_expect_solves(const cq_discretisation *discrete, size_t count) {
    cq_operator *matrix = discrete->equation->matrix;
    if (!matrix->expect) {
        return;
    }
    double top = 0;
    for (size_t solve = 0; solve < discrete->plan.layout.solve_count; solve++) {
        top = fmax(top, cabs(cq_plan_frequency(&discrete->plan, solve).s));
    }
    matrix->expect(matrix, top, count);
}

static double farthest_along(cq_vec direction, cq_functionals functionals) {
    double farthest = -INFINITY;
    for (size_t i = 0; i < cq_trace_count(functionals); i++) {
        farthest = fmax(farthest, cq_dot(direction, functionals.traces[i].point));
    }
    return farthest;
}

/* Sources beyond the obstacles' box make the field in a fluid body, and none outside. */
static double farthest_of(const cq_discretisation *discrete, cq_vec direction) {
    const cq_basis *basis = discrete->equation->basis;
    const cq_box box = discrete->problem->scene.bounds;
    const cq_vec corner = {direction.x > 0 ? box.high.x : box.low.x,
                           direction.y > 0 ? box.high.y : box.low.y,
                           direction.z > 0 ? box.high.z : box.low.z};
    const double limit = basis->panels ? INFINITY : cq_dot(direction, corner);
    return fmax(farthest_along(direction, discrete->equation->data),
                fmin(farthest_along(direction, basis->means), limit));
}

cq_far_plane cq_far_plane_for(const cq_discretisation *discrete, cq_vec direction,
                              int64_t *advance) {
    const double step_length = discrete->problem->scene.wave_speed * discrete->plan.step;
    const double beyond = 1.001; /* steps, so that rounding leaves no path of length 0 */
    const cq_scene *scene = &discrete->problem->scene;
    const double of_image =
        scene->ground ? farthest_of(discrete, cq_image_of(scene, direction)) : -INFINITY;
    const double farthest = fmax(farthest_of(discrete, direction), of_image);
    *advance = (int64_t)floor(farthest / step_length + beyond);
    return (cq_far_plane){direction, (double)*advance * step_length};
}
