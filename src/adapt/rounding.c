#include "adapt/rounding.h"

#define KERNEL_SIZE 0.1 /* about 1 / (4 pi), at the scale of the scene */
#define ROUNDINGS 4.0   /* found by trial */

double cq_strength_of(const cq_discretisation *discrete, cq_complex s, const cq_complex *density) {
    const cq_scene *scene = &discrete->problem->scene;
    const cq_basis *basis = discrete->equation->basis;
    const double size = cq_box_diagonal(scene->bounds);
    const double peak = fmax(discrete->excitation->profile.peak, DBL_MIN);
    /* A room magnifies the rounding of the flux, which falls off faster with the depth. */
    const double in_room = cq_resonance_gain(discrete->demands.room, s) - 1;
    double squares = 0;
    for (size_t j = 0; j < basis->count && cq_is_limited_by_rounding(discrete); j++) {
        const double depth = basis->depths[j];
        const double falloff = size / (size + 2 * depth);
        const double kernel = KERNEL_SIZE * (scene->dimension == 2 ? 1 : falloff / size) *
                              exp(-creal(s) * depth / scene->wave_speed);
        const double field = cabs(density[j]) / peak * kernel * (1 + in_room * falloff);
        squares += field * field;
    }
    return squares;
}

double cq_rounding_of(const cq_discretisation *discrete, double strength) {
    const cq_plan *plan = &discrete->plan;
    const double to_last = (double)(plan->settings.steps + discrete->demands.heard_overrun) -
                           (double)plan->layout.first_step;
    return strength > 0 ? ROUNDINGS * DBL_EPSILON * discrete->excitation->profile.peak *
                              sqrt(strength) * exp(-plan->layout.log_radius * to_last)
                        : 0;
}
