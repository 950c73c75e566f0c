#include "methods/discretisation.h"

cq_status cq_set_up_equation(cq_pool *pool, cq_discretisation *discrete, cq_error *error) {
    return discrete->problem->method->create(
        pool, discrete->problem, discrete->excitation->profile.typical_frequency,
        discrete->choice.sizes, discrete->kernel, &discrete->equation, error);
}

static double farthest_along(cq_vec direction, cq_functionals functionals) {
    double farthest = -INFINITY;
    for (size_t i = 0; i < functionals.count * functionals.width; i++) {
        farthest = fmax(farthest, cq_dot(direction, functionals.traces[i].point));
    }
    return farthest;
}

static double farthest_of(const cq_equation *equation, cq_vec direction) {
    return fmax(farthest_along(direction, equation->data),
                farthest_along(direction, equation->basis->means));
}

cq_far_plane cq_far_plane_for(const cq_discretisation *discrete, cq_vec direction,
                              int64_t *advance) {
    const double step_length = discrete->problem->scene.wave_speed * discrete->plan.step;
    const double beyond = 1.001; /* steps, so that rounding leaves no path of length 0 */
    const cq_scene *scene = &discrete->problem->scene;
    const double of_image =
        scene->ground ? farthest_of(discrete->equation, cq_image_of(scene, direction)) : -INFINITY;
    const double farthest = fmax(farthest_of(discrete->equation, direction), of_image);
    *advance = (int64_t)floor(farthest / step_length + beyond);
    return (cq_far_plane){direction, (double)*advance * step_length};
}
