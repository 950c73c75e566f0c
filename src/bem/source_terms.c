#include "bem/source_terms.h"

/* The misfit is taken by a rule with the panel's corners, which sees a jump of the data anywhere
 * within it. They are drawn in a little, so that a jump between two panels counts for neither. */
static cq_panel_rule check_rule(int dimension) {
    const double inset = 1e-4;
    const double third = 1.0 / 3;
    const cq_panel_rule simpson = {
        3, {{{1, 0}}, {{0.5, 0.5}}, {{0, 1}}}, {1.0 / 6, 4.0 / 6, 1.0 / 6}};
    const cq_panel_rule cubic = {7,
                                 {{{1, 0, 0}},
                                  {{0, 1, 0}},
                                  {{0, 0, 1}},
                                  {{0.5, 0.5, 0}},
                                  {{0, 0.5, 0.5}},
                                  {{0.5, 0, 0.5}},
                                  {{third, third, third}}},
                                 {0.05, 0.05, 0.05, 2.0 / 15, 2.0 / 15, 2.0 / 15, 0.45}};
    cq_panel_rule rule = dimension == 2 ? simpson : cubic;
    for (size_t q = 0; q < rule.count; q++) {
        for (int a = 0; a < dimension; a++) {
            rule.places[q].weights[a] += inset * (1.0 / dimension - rule.places[q].weights[a]);
        }
    }
    return rule;
}

typedef struct sample_list {
    size_t count;
    cq_trace *traces;
    cq_drive *drives;
} sample_list;

static cq_status reserve(cq_pool *pool, size_t most, sample_list *list, cq_error *error) {
    *list = (sample_list){0};
    CQ_ALLOCATE(pool, list->traces, most, error);
    CQ_ALLOCATE(pool, list->drives, most, error);
    return CQWAVE_OK;
}

static size_t add_sample(sample_list *list, cq_site site, cq_vec point) {
    list->traces[list->count] = (cq_trace){.point = point};
    list->drives[list->count] = (cq_drive){site, 1};
    return list->count++;
}

static void add_mean(cq_source_terms *terms, sample_list *list, size_t panel, size_t function) {
    const cq_panel_form *form = &terms->functions->forms[panel];
    const cq_panel_rule rule = cq_panel_rule_of(form->corner_count);
    for (size_t q = 0; q < rule.count; q++) {
        const size_t sample = add_sample(list, terms->functions->items[function].site,
                                         cq_form_point(form, rule.places[q]));
        terms->shares[sample] = (struct cq_source_share){function, rule.shares[q]};
    }
}

static cq_status list_samples(cq_pool *pool, bool varying, cq_source_terms *terms,
                              cq_error *error) {
    CQ_SCRATCH(scratch);
    const cq_functions *functions = terms->functions;
    size_t most = 0;
    for (size_t f = 0; f < functions->count; f++) {
        most += functions->items[f].prescribed ? (varying ? CQ_MOST_RULE_PLACES : 1) : 0;
    }
    sample_list list;
    bool *listed;
    CQ_TRY(reserve(pool, most, &list, error));
    CQ_ALLOCATE(pool, terms->shares, most, error);
    CQ_ALLOCATE(&scratch, listed, functions->count, error);
    for (size_t p = 0; p < functions->panelling.panel_count; p++) {
        for (size_t i = functions->first_parts[p]; i < functions->first_parts[p + 1]; i++) {
            const cq_function_part *part = &functions->parts[i];
            const cq_function *function = &functions->items[part->function];
            if (!function->prescribed || listed[part->function]) {
                continue;
            }
            listed[part->function] = true;
            if (varying && part->fluxes[CQ_FRONT] + part->fluxes[CQ_BACK] > 0) {
                add_mean(terms, &list, p, part->function);
            } else {
                terms->shares[add_sample(&list, function->site, function->anchor)] =
                    (struct cq_source_share){part->function, 1};
            }
        }
    }
    terms->samples = (cq_functionals){list.count, 1, list.traces, .drives = list.drives};
    return CQWAVE_OK;
}

static cq_status list_checks(cq_pool *pool, cq_source_terms *terms, cq_error *error) {
    const cq_functions *functions = terms->functions;
    const cq_panel_rule rule = check_rule(functions->panelling.dimension);
    const size_t count = functions->panelling.panel_count * rule.count;
    sample_list list;
    CQ_TRY(reserve(pool, count, &list, error));
    CQ_TRY(cq_misfit_points_create(pool, count, &terms->points, error));
    for (size_t i = 0; i < count; i++) {
        const size_t panel = i / rule.count;
        const bool of_value = cq_panel_wall(functions, panel)->kind == CQ_SOFT;
        cq_misfit_point_place(functions, panel, &rule, i % rule.count, of_value, &terms->points, i);
        add_sample(&list, functions->panelling.panels[panel].site, terms->points.traces[i].point);
    }
    terms->checks = (cq_functionals){count, 1, list.traces, .drives = list.drives};
    return CQWAVE_OK;
}

cq_status cq_source_terms_create(cq_pool *pool, const cq_problem *problem,
                                 const cq_functions *functions, cq_source_terms *terms,
                                 cq_error *error) {
    const bool varying = problem->own_data.function != NULL;
    *terms = (cq_source_terms){.functions = functions, .checks.width = 1};
    CQ_TRY(list_samples(pool, varying, terms, error));
    return varying ? list_checks(pool, terms, error) : CQWAVE_OK;
}

/* The source term that the prescribed functions stand for. */
static cq_complex term_at(const cq_functions *functions, size_t panel, cq_place place,
                          const cq_complex *density) {
    const bool soft = cq_panel_wall(functions, panel)->kind == CQ_SOFT;
    const int face = cq_is_wet(&functions->panelling.panels[panel], CQ_FRONT) ? CQ_FRONT : CQ_BACK;
    cq_complex term = 0;
    for (size_t i = functions->first_parts[panel]; i < functions->first_parts[panel + 1]; i++) {
        const cq_function_part *part = &functions->parts[i];
        for (int a = 0; a < 3 && functions->items[part->function].prescribed; a++) {
            term += density[part->function] * place.weights[a] *
                    (soft ? part->values[face][a] : part->fluxes[face]);
        }
    }
    return term;
}

void cq_source_misfits(const cq_source_terms *terms, const cq_complex *density,
                       const cq_complex *checks, cq_complex *misfits) {
    const cq_functions *functions = terms->functions;
    const cq_panel_rule rule = check_rule(functions->panelling.dimension);
    for (size_t i = 0; i < terms->checks.count; i++) {
        const cq_trace *trace = &terms->points.traces[i];
        misfits[i] =
            (trace->value + cq_norm(trace->gradient)) *
            (checks[i] - term_at(functions, i / rule.count, rule.places[i % rule.count], density));
    }
}
