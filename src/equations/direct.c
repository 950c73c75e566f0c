#include "equations/direct.h"

#include "bem/calderon.h"
#include "bem/function_basis.h"
#include "bem/misfit.h"
#include "bem/representation.h"
#include "equations/direct_data.h"

typedef struct direct_equation {
    cq_equation base;
    cq_functions functions;
    cq_regions regions;
    cq_wet_side wet_side;
    cq_source_terms source_terms;
    cq_direct_data data;
    const cq_misfit_model *model;
} direct_equation;

static void right_side(const cq_equation *base, cq_frequency frequency, const cq_complex *data,
                       cq_complex *rows) {
    cq_direct_right_side(&((const direct_equation *)base)->data, frequency.s, data, rows);
}

static cq_status misfit(const cq_equation *base, cq_frequency frequency, const cq_complex *density,
                        const cq_complex *data, cq_complex *misfits, cq_error *error) {
    const direct_equation *self = (const direct_equation *)base;
    const size_t modelled = base->residual_points.count - self->source_terms.checks.count;
    cq_source_misfits(&self->source_terms, density, data, misfits + modelled);
    return cq_model_misfits(self->model, frequency.s, density, misfits, error);
}

/* On a soft wall, the single layer's density as dirichlet.h has it. */
static void on_panels(const cq_equation *base, cq_frequency frequency, const cq_complex *density,
                      cq_complex *values) {
    const direct_equation *self = (const direct_equation *)base;
    const cq_panelling *panelling = &self->functions.panelling;
    for (size_t p = 0; p < panelling->panel_count; p++) {
        const cq_panel_traces at =
            cq_traces_of_density(&self->functions, self->regions.items, p, frequency.s, density);
        const cq_complex jump = (at.jump[0] + at.jump[1] + at.jump[2]) / panelling->dimension;
        const bool soft = cq_panel_wall(&self->functions, p)->kind == CQ_SOFT;
        values[p] = soft ? -at.flux[0] : cq_facing(&panelling->panels[p]) * jump;
    }
}

static cq_status model_misfit(cq_pool *pool, direct_equation *self, double typical_frequency,
                              cq_error *error) {
    cq_misfit_points modelled;
    cq_misfit_points points;
    CQ_TRY(cq_misfit_model_create(pool, &self->regions, typical_frequency, &self->model, &modelled,
                                  error));
    CQ_TRY(cq_misfit_points_join(pool, modelled, self->source_terms.points, &points, error));
    self->base.residual_data = self->source_terms.checks;
    self->base.residual_points = (cq_functionals){points.count, 1, .traces = points.traces};
    self->base.residual_gains = points.gains;
    self->base.residual_weights = points.weights;
    self->base.residual_spacings = points.spacings;
    return CQWAVE_OK;
}

cq_status cq_direct_equation_create(cq_pool *pool, const cq_problem *problem,
                                    double typical_frequency, cq_space_sizes sizes,
                                    cq_kernel *kernel, const cq_equation **equation,
                                    cq_error *error) {
    const cq_foci foci = cq_foci_for(problem, sizes);
    cq_panelling panelling;
    cq_wall_nodes nodes;
    const double *row_scales;
    direct_equation *made;
    CQ_ALLOCATE(pool, made, 1, error);
    cq_equation *base = &made->base;
    *base = (cq_equation){.right_side = right_side,
                          .on_panels = on_panels,
                          .misfit = misfit,
                          .misfit_is_modelled = true};
    *equation = base;
    CQ_TRY(cq_panelling_create(pool, &problem->scene, foci, sizes.panels, &panelling, error));
    CQ_TRY(cq_functions_create(pool, problem, panelling, sizes.solver == CQ_COMPRESSED,
                               &made->functions, error));
    CQ_TRY(cq_function_basis_create(pool, &made->functions, foci, &base->basis, error));
    CQ_TRY(cq_regions_create(pool, &made->functions, kernel, &made->regions, error));
    CQ_TRY(cq_wet_side_create(pool, &made->functions, &made->wet_side, error));
    CQ_TRY(cq_wall_nodes_create(pool, &made->wet_side, made->regions.items, foci, &nodes, error));
    CQ_TRY(cq_calderon_create(pool, &made->regions, base->basis->supports, &base->matrix,
                              &row_scales, error));
    CQ_TRY(cq_representation_create(pool, &made->regions, &made->wet_side, nodes, base->basis,
                                    kernel, &base->potential, error));
    CQ_TRY(cq_source_terms_create(pool, problem, &made->functions, &made->source_terms, error));
    CQ_TRY(cq_direct_data_create(pool, &made->regions, nodes, &made->source_terms, row_scales,
                                 &made->data, error));
    base->data = made->data.rows;
    return model_misfit(pool, made, typical_frequency, error);
}
