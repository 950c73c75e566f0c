#include "bem/misfit_points.h"

cq_status cq_misfit_points_create(cq_pool *pool, size_t count, cq_misfit_points *points,
                                  cq_error *error) {
    points->count = count;
    CQ_ALLOCATE(pool, points->traces, count, error);
    CQ_ALLOCATE(pool, points->weights, count, error);
    CQ_ALLOCATE(pool, points->spacings, count, error);
    CQ_ALLOCATE(pool, points->gains, count, error);
    return CQWAVE_OK;
}

void cq_misfit_point_place(const cq_functions *functions, size_t panel, const cq_panel_rule *rule,
                           size_t place, bool of_value, cq_misfit_points *points, size_t index) {
    const cq_panel_form *form = &functions->forms[panel];
    const cq_vec point = cq_form_point(form, rule->places[place]);
    const cq_vec across = cq_scale(form->width, cq_form_normal(form, rule->places[place]));
    points->traces[index] = of_value ? cq_value_at(point) : (cq_trace){point, .gradient = across};
    points->gains[index] = of_value ? 1 : CQ_HYPERSINGULAR_GAIN;
    points->weights[index] = rule->shares[place] * form->measure;
    points->spacings[index] = cq_scene_spacing(functions->scene, form->measure) / 2;
}

cq_status cq_misfit_points_join(cq_pool *pool, cq_misfit_points first, cq_misfit_points second,
                                cq_misfit_points *both, cq_error *error) {
    if (second.count == 0) {
        *both = first;
        return CQWAVE_OK;
    }
    CQ_TRY(cq_misfit_points_create(pool, first.count + second.count, both, error));
    for (size_t i = 0; i < both->count; i++) {
        const cq_misfit_points *from = i < first.count ? &first : &second;
        const size_t j = i < first.count ? i : i - first.count;
        both->traces[i] = from->traces[j];
        both->weights[i] = from->weights[j];
        both->spacings[i] = from->spacings[j];
        both->gains[i] = from->gains[j];
    }
    return CQWAVE_OK;
}
