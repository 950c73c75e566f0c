#include "equations/direct.h"

#include "bem/calderon.h"
#include "bem/function_basis.h"
#include "bem/misfit.h"
#include "bem/representation.h"
#include "bem/source_terms.h"

typedef struct direct_equation {
    cq_equation base;
    cq_functions functions;
    cq_regions regions;
    cq_wet_side wet_side;
    cq_wall_nodes nodes;
    cq_source_terms source_terms;
    const double *row_scales;
    const cq_misfit_model *model;
} direct_equation;

/* Whether some function on the panel has a jump, and so tests du_inc/dn; or a flux, for u_inc. */
static bool tests_slope(const direct_equation *self, size_t panel) {
    return cq_panel_wall(&self->functions, panel)->kind != CQ_SOFT;
}

static bool tests_value(const direct_equation *self, size_t panel) {
    return cq_panel_wall(&self->functions, panel)->kind != CQ_HARD;
}

/* The data are the incident traces at each node that are tested, the slope first, and then the
 * samples of the source terms. A functional is minus its trace. */
static cq_status list_data(cq_pool *pool, direct_equation *self, cq_error *error) {
    const cq_functions *functions = &self->functions;
    const cq_functionals samples = self->source_terms.samples;
    const size_t most = 2 * self->nodes.count + samples.count;
    cq_trace *traces;
    cq_drive *drives;
    CQ_ALLOCATE(pool, traces, most, error);
    CQ_ALLOCATE(pool, drives, most, error);
    size_t count = 0;
    for (size_t q = 0; q < self->nodes.count; q++) {
        const cq_wall_node *node = &self->nodes.items[q];
        const cq_drive none = {functions->panelling.panels[node->panel].site, 0};
        if (tests_slope(self, node->panel)) {
            traces[count] = (cq_trace){node->point, .gradient = cq_scale(-1, node->normal)};
            drives[count++] = none;
        }
        if (tests_value(self, node->panel)) {
            traces[count] = (cq_trace){node->point, .value = -1};
            drives[count++] = none;
        }
    }
    for (size_t i = 0; i < samples.count; i++) {
        traces[count] = samples.traces[i];
        drives[count++] = samples.drives[i];
    }
    self->base.data = (cq_functionals){count, 1, traces, drives};
    return CQWAVE_OK;
}

/* The integrals of the incident traces against a panel's shape functions. */
typedef struct moments {
    cq_complex slope[3], value[3];
} moments;

static void test_panel(const direct_equation *self, size_t panel, cq_complex s,
                       const moments *incident, cq_complex *rows) {
    const cq_functions *functions = &self->functions;
    const cq_complex flux_per_value = cq_flux_per_value(functions, panel, s);
    for (size_t i = functions->first_parts[panel]; i < functions->first_parts[panel + 1]; i++) {
        const cq_panel_traces test =
            cq_traces_of_part(self->regions.items, &functions->parts[i], flux_per_value);
        for (int a = 0; a < functions->panelling.dimension; a++) {
            rows[functions->parts[i].function] +=
                test.jump[a] * incident->slope[a] + test.flux[a] * incident->value[a];
        }
    }
}

static void right_side(const cq_equation *base, cq_frequency frequency, const cq_complex *data,
                       cq_complex *rows) {
    const direct_equation *self = (const direct_equation *)base;
    const cq_functions *functions = &self->functions;
    const cq_wall_node *node = self->nodes.items;
    const cq_wall_node *end = node + self->nodes.count;
    memset(rows, 0, functions->count * sizeof *rows);
    for (size_t p = 0; p < functions->panelling.panel_count; p++) {
        moments incident = {0};
        for (; node < end && node->panel == p; node++) {
            const cq_complex slope = tests_slope(self, p) ? *data++ : 0;
            const cq_complex value = tests_value(self, p) ? *data++ : 0;
            for (int a = 0; a < 3; a++) {
                incident.slope[a] += node->measure * node->place.weights[a] * slope;
                incident.value[a] += node->measure * node->place.weights[a] * value;
            }
        }
        test_panel(self, p, frequency.s, &incident, rows);
    }
    for (size_t f = 0; f < functions->count; f++) {
        rows[f] *= self->row_scales[f];
    }
    cq_prescribe(&self->source_terms, data, rows);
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
        values[p] = tests_slope(self, p) ? cq_facing(&panelling->panels[p]) * jump : -at.flux[0];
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
    CQ_TRY(cq_wall_nodes_create(pool, &made->wet_side, made->regions.items, foci, &made->nodes,
                                error));
    CQ_TRY(cq_calderon_create(pool, &made->regions, base->basis->supports, &base->matrix,
                              &made->row_scales, error));
    CQ_TRY(cq_representation_create(pool, &made->regions, &made->wet_side, made->nodes, base->basis,
                                    kernel, &base->potential, error));
    CQ_TRY(cq_source_terms_create(pool, problem, &made->functions, &made->source_terms, error));
    CQ_TRY(list_data(pool, made, error));
    return model_misfit(pool, made, typical_frequency, error);
}
