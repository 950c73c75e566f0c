#include "equations/collocation.h"

#include "mfs/collocation.h"
#include "mfs/nodes.h"
#include "mfs/potential.h"
#include "mfs/sources.h"

typedef struct collocation_equation {
    cq_equation base;
    cq_collocation imposed, tested;
} collocation_equation;

/* The left-hand side of the wall's condition, scaled to stay of one size from soft to hard. */
static cq_trace condition_at(const cq_scene *scene, const cq_mfs_node *node, double length_scale) {
    const cq_wall *wall = &node->obstacle->wall;
    const double length = length_scale * node->length_scale * node->field_scale;
    double softness = 0;
    double hardness = 1;
    switch (wall->kind) {
    case CQ_SOFT:
        return (cq_trace){node->point, .value = node->field_scale};
    case CQ_HARD:
    case CQ_FLUID:
        break;
    case CQ_IMPEDANCE:
        softness = 1 / (1 + wall->impedance);
        hardness = wall->impedance * softness;
        break;
    }
    return (cq_trace){.point = node->point,
                      .gradient = cq_scale(length * hardness, node->into_fluid),
                      .rate = -length * softness / scene->wave_speed};
}

static cq_status place_points(cq_pool *pool, const cq_mfs_layout *layout, bool residual,
                              double length_scale, cq_equation *equation, cq_error *error) {
    CQ_SCRATCH(scratch);
    size_t count;
    cq_mfs_node *nodes;
    cq_trace *traces;
    CQ_TRY(cq_mfs_nodes(&scratch, layout, residual, &count, &nodes, error));
    CQ_ALLOCATE(pool, traces, count, error);
    for (size_t i = 0; i < count; i++) {
        traces[i] = condition_at(layout->scene, &nodes[i], length_scale);
    }
    *(residual ? &equation->residual_points : &equation->data) =
        (cq_functionals){count, 1, .traces = traces};
    if (!residual) {
        return CQWAVE_OK;
    }
    double *weights;
    double *spacings;
    CQ_ALLOCATE(pool, weights, count, error);
    CQ_ALLOCATE(pool, spacings, count, error);
    for (size_t i = 0; i < count; i++) {
        weights[i] = nodes[i].weight;
        spacings[i] = nodes[i].spacing;
    }
    equation->residual_data = equation->residual_points;
    equation->residual_weights = weights;
    equation->residual_spacings = spacings;
    return CQWAVE_OK;
}

static cq_status misfit(const cq_equation *base, cq_frequency frequency, const cq_complex *density,
                        const cq_complex *data, cq_complex *misfits, cq_error *error) {
    (void)error;
    cq_collocation_apply(&((const collocation_equation *)base)->tested, frequency, density,
                         misfits);
    for (size_t i = 0; i < base->residual_points.count; i++) {
        misfits[i] = data[i] - misfits[i];
    }
    return CQWAVE_OK;
}

cq_status cq_collocation_equation_create(cq_pool *pool, const cq_mfs_layout *layout,
                                         double length_scale, cq_kernel *kernel,
                                         const cq_equation **equation, cq_error *error) {
    const cq_scene *scene = layout->scene;
    collocation_equation *made;
    CQ_ALLOCATE(pool, made, 1, error);
    cq_equation *base = &made->base;
    *base = (cq_equation){
        .matrix = &made->imposed.base, .right_side = cq_data_as_right_side, .misfit = misfit};
    CQ_TRY(cq_sources_create(pool, layout, &base->basis, error));
    CQ_TRY(place_points(pool, layout, false, length_scale, base, error));
    CQ_TRY(place_points(pool, layout, true, length_scale, base, error));
    made->imposed = cq_collocation_of(base->basis, base->data, kernel, scene->wave_speed);
    made->tested = cq_collocation_of(base->basis, base->residual_points, kernel, scene->wave_speed);
    *equation = base;
    return cq_source_potential_create(pool, base->basis, kernel, &base->potential, error);
}
