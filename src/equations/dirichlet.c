#include "equations/dirichlet.h"

#include "bem/2d/crowding.h"
#include "bem/2d/potential.h"
#include "bem/2d/single_layer.h"
#include "bem/3d/potential.h"
#include "bem/3d/single_layer.h"

/* Of an obstacle's size: how far from a focus the misfit is centred. */
static const double CENTRED_REACH = 0.25;

/* The data's quadrature holds on a panel whose length is up to this many times its distance from a
 * focus. That is so on all graded panels but the finest. */
static const double RESOLVED_LENGTH = 0.71;

typedef struct dirichlet_equation {
    cq_equation base;
    cq_vec *points;   /* the residual points */
    double *centring; /* by panel: the share of the misfit's mean that is taken out; or null */
} dirichlet_equation;

static cq_status build_2d(cq_pool *pool, const cq_scene *scene, cq_foci foci, size_t panels,
                          cq_kernel *kernel, cq_equation *equation, cq_error *error) {
    const cq_constants2d *constants;
    CQ_TRY(cq_constants2d_create(pool, scene, foci, panels, &constants, error));
    equation->basis = &constants->basis;
    CQ_TRY(cq_single_layer2d_create(pool, constants, kernel, &equation->matrix, error));
    return cq_potential2d_create(pool, constants, kernel, &equation->potential, error);
}

static cq_status build_3d(cq_pool *pool, const cq_scene *scene, cq_foci foci, size_t panels,
                          cq_kernel *kernel, cq_equation *equation, cq_error *error) {
    const cq_constants3d *constants;
    CQ_TRY(cq_constants3d_create(pool, scene, foci, panels, &constants, error));
    equation->basis = &constants->basis;
    const size_t width = constants->basis.coarse_means.width;
    double *singularities;
    CQ_ALLOCATE(pool, singularities, constants->basis.count * width, error);
    for (size_t i = 0; i < constants->basis.count * width; i++) {
        singularities[i] = constants->singularities[i / width];
    }
    equation->residual_singularities = singularities;
    CQ_TRY(cq_single_layer3d_create(pool, constants, kernel, &equation->matrix, error));
    return cq_potential3d_create(pool, constants, kernel, &equation->potential, error);
}

static cq_status place_residual_points(cq_pool *pool, const cq_scene *scene,
                                       dirichlet_equation *self, cq_error *error) {
    const cq_basis *basis = self->base.basis;
    const cq_functionals rule = basis->coarse_means;
    const size_t count = rule.count * rule.width;
    cq_trace *values;
    double *weights;
    double *spacings;
    CQ_ALLOCATE(pool, values, count, error);
    CQ_ALLOCATE(pool, weights, count, error);
    CQ_ALLOCATE(pool, spacings, count, error);
    CQ_ALLOCATE(pool, self->points, count, error);
    for (size_t i = 0; i < count; i++) {
        self->points[i] = rule.traces[i].point;
        values[i] = cq_value_at(self->points[i]);
        weights[i] = rule.traces[i].value * basis->measures[i / rule.width];
        spacings[i] = cq_scene_spacing(scene, weights[i]);
    }
    self->base.residual_points = (cq_functionals){count, 1, .traces = values};
    self->base.residual_data = self->base.residual_points;
    self->base.residual_weights = weights;
    self->base.residual_spacings = spacings;
    return CQWAVE_OK;
}

/* Galerkin's misfit has no mean on any panel, so the mean at the residual points is an error of
 * their rule. Beside a focus in 2D it would radiate a hundred times the true error, and hardly fall
 * as panels are added. It is taken out there, gradually, since on even panels it cancels only as a
 * whole. At a corner it stays: it makes up for what the estimate misses of the singular field. */
static cq_status find_centring(cq_pool *pool, const cq_scene *scene, cq_foci foci,
                               dirichlet_equation *self, cq_error *error) {
    CQ_SCRATCH(scratch);
    const cq_basis *basis = self->base.basis;
    double *reaches;
    CQ_ALLOCATE(&scratch, reaches, foci.count, error);
    CQ_ALLOCATE(pool, self->centring, basis->count, error);
    for (size_t i = 0; i < foci.count; i++) {
        const cq_obstacle *nearest;
        cq_scene_clearance(scene, foci.points[i], &nearest);
        reaches[i] =
            fmin(CENTRED_REACH * cq_box_diagonal(nearest->shape->bounds),
                 cq_corner_distance(cq_outline_of(nearest->shape), cq_plane_point(foci.points[i])));
    }
    for (size_t j = 0; j < basis->count; j++) {
        const cq_vec *ends = basis->panels[j].corners;
        const cq_vec middle = cq_scale(0.5, cq_add(ends[0], ends[1]));
        double nearest = INFINITY;
        double part = 1;
        for (size_t i = 0; i < foci.count; i++) {
            const double distance = cq_distance(middle, foci.points[i]);
            nearest = fmin(nearest, distance);
            part = fmin(part, distance / reaches[i]);
        }
        const bool resolved = basis->measures[j] < RESOLVED_LENGTH * nearest;
        self->centring[j] = resolved ? (1 - part * part) * (1 - part * part) : 0;
    }
    return CQWAVE_OK;
}

static void centre(const dirichlet_equation *self, cq_complex *misfits) {
    const cq_functionals rule = self->base.basis->coarse_means;
    for (size_t j = 0; j < rule.count; j++, misfits += rule.width) {
        cq_complex mean = 0;
        for (size_t q = 0; q < rule.width; q++) {
            mean += rule.traces[j * rule.width + q].value * misfits[q];
        }
        for (size_t q = 0; q < rule.width; q++) {
            misfits[q] -= self->centring[j] * mean;
        }
    }
}

static cq_status misfit(const cq_equation *base, cq_frequency frequency, const cq_complex *density,
                        const cq_complex *data, cq_complex *misfits, cq_error *error) {
    const dirichlet_equation *self = (const dirichlet_equation *)base;
    const size_t count = base->residual_points.count;
    CQ_TRY(base->potential->field(base->potential, frequency, density, count, self->points, misfits,
                                  error));
    for (size_t i = 0; i < count; i++) {
        misfits[i] = data[i] - misfits[i];
    }
    if (self->centring) {
        centre(self, misfits);
    }
    return CQWAVE_OK;
}

cq_status cq_dirichlet_equation_create(cq_pool *pool, const cq_scene *scene, cq_foci foci,
                                       size_t panels, cq_kernel *kernel,
                                       const cq_equation **equation, cq_error *error) {
    dirichlet_equation *made;
    CQ_ALLOCATE(pool, made, 1, error);
    made->base = (cq_equation){.right_side = cq_data_as_right_side, .misfit = misfit};
    CQ_TRY((scene->dimension == 2 ? build_2d : build_3d)(pool, scene, foci, panels, kernel,
                                                         &made->base, error));
    made->base.data = made->base.basis->means;
    *equation = &made->base;
    if (scene->dimension == 2 && foci.count > 0) {
        CQ_TRY(find_centring(pool, scene, foci, made, error));
    }
    return place_residual_points(pool, scene, made, error);
}
