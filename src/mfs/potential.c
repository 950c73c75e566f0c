#include "mfs/potential.h"

#include "kernel/points.h"

typedef struct source_potential {
    cq_potential base;
    const cq_sources *sources;
    cq_points places;
} source_potential;

static const cq_medium *medium_at(const cq_sources *sources, cq_vec point) {
    const cq_obstacle *body =
        sources->medium_count > 1 ? cq_scene_fluid_body_at(sources->scene, point) : NULL;
    const cq_medium *medium = sources->media;
    while (medium->body != body) {
        medium++;
    }
    return medium;
}

static cq_complex field_in(const source_potential *self, const cq_medium *medium,
                           const cq_complex *density, cq_vec point) {
    return cq_points_field(medium->kernel, medium->basis.count,
                           cq_points_from(self->places, medium->first), density + medium->first,
                           point, 0);
}

static cq_status field(cq_potential *base, cq_frequency frequency, const cq_complex *density,
                       size_t count, const cq_vec *points, cq_complex *values, cq_error *error) {
    (void)error;
    const source_potential *self = (const source_potential *)base;
    const cq_sources *sources = self->sources;
    for (size_t m = 0; m < sources->medium_count; m++) {
        cq_basis_tune(&sources->media[m].basis, sources->media[m].kernel, frequency);
    }
    for (size_t i = 0; i < count; i++) {
        const cq_medium *medium = medium_at(sources, points[i]);
        values[i] = field_in(self, medium, density, points[i]);
        if (medium->image_sign != 0) {
            values[i] += medium->image_sign *
                         field_in(self, medium, density, cq_image_of(sources->scene, points[i]));
        }
    }
    return CQWAVE_OK;
}

static cq_status far_field(cq_potential *base, cq_frequency frequency, const cq_complex *density,
                           size_t count, const cq_far_plane *planes, cq_complex *values,
                           cq_error *error) {
    const cq_sources *sources = ((const source_potential *)base)->sources;
    const cq_medium *outer = sources->media;
    cq_potential direct = {.basis = &outer->basis, .kernel = outer->kernel};
    CQ_TRY(cq_single_layer_far_field(&direct, frequency, density, count, planes, values, error));
    for (size_t i = 0; outer->image_sign != 0 && i < count; i++) {
        const cq_far_plane image = {cq_image_of(sources->scene, planes[i].direction),
                                    planes[i].reach};
        cq_complex reflected;
        CQ_TRY(
            cq_single_layer_far_field(&direct, frequency, density, 1, &image, &reflected, error));
        values[i] += outer->image_sign * reflected;
    }
    return CQWAVE_OK;
}

cq_status cq_source_potential_create(cq_pool *pool, const cq_sources *sources,
                                     cq_potential **potential, cq_error *error) {
    const cq_basis *basis = &sources->basis;
    source_potential *made;
    CQ_ALLOCATE(pool, made, 1, error);
    *made = (source_potential){{field, far_field, basis, .kernel = sources->media->kernel},
                               .sources = sources};
    *potential = &made->base;
    return cq_points_gather(pool, basis->count, &basis->means.traces->point, sizeof(cq_trace),
                            &made->places, error);
}
