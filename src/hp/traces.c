#include "hp/traces.h"

#include <string.h>

/* From the values at both ends, for a linear function or the amplitude of a bubble. */
static void expand_values(const cq_complex ends[2], size_t degree, double factor,
                          cq_complex terms[2]) {
    const double bubble = factor / (double)(4 * degree + 2);
    terms[0] = degree ? -bubble * ends[0] : factor * (ends[0] + ends[1]) / 2;
    terms[1] = degree ? bubble * ends[0] : factor * (ends[1] - ends[0]) / 2;
}

static size_t count_terms(const cq_complex terms[2]) {
    return terms[1] != 0 ? 2 : terms[0] != 0;
}

cq_expansion cq_expand_part(const cq_hp_space *space, const cq_region *region,
                            const cq_hp_part *part, cq_complex flux_per_value) {
    const cq_panel_traces at = cq_traces_of_part(region, &part->traces, flux_per_value);
    const double scale = space->scales[part->function];
    const double per_parameter = scale * space->lowest.forms[part->traces.panel].measure;
    const size_t degree = part->degree;
    if (degree > 0 && at.value_sum[0] == 0) {
        return (cq_expansion){{degree, degree},
                              .flux_count = 1,
                              .flux = {per_parameter * at.flux[0]},
                              .flux_jump = {per_parameter * at.flux_jump[0]}};
    }
    cq_expansion terms = {{degree ? degree - 1 : 0, degree + 1}, .slope_shape = degree};
    expand_values(at.jump, degree, scale, terms.jump);
    expand_values(at.value_sum, degree, scale, terms.value_sum);
    expand_values(at.flux, degree, per_parameter, terms.flux);
    expand_values(at.flux_jump, degree, per_parameter, terms.flux_jump);
    terms.slope = scale * (degree ? at.jump[0] : at.jump[1] - at.jump[0]);
    terms.jump_count = count_terms(terms.jump);
    terms.flux_count = count_terms(terms.flux);
    return terms;
}

cq_complex cq_overlap_of(const cq_region *region, const cq_expansion *test,
                         const cq_expansion *source) {
    cq_complex sum = 0;
    for (size_t i = 0; i < 4; i++) {
        const size_t a = i / 2;
        const size_t b = i % 2;
        if (test->shapes[a] == source->shapes[b]) {
            sum += (test->jump[a] * source->flux_jump[b] + test->flux[a] * source->value_sum[b]) /
                   (double)(4 * test->shapes[a] + 2);
        }
    }
    return sum / region->density;
}

/* The single layer of P_m with itself, which is 1 / (4 pi m (m + 1)) on a short panel and
 * 1 / (2 k h (2 m + 1)) on a long one. */
static cq_complex layer_of_shape(size_t shape, cq_complex phase) {
    const double m = (double)shape;
    return 1 / (4 * fmax(M_PI * m * (m + 1), 1) + (4 * m + 2) * phase);
}

cq_complex cq_part_energy(const cq_hp_space *space, const cq_hp_part *part, cq_complex s) {
    const size_t panel = part->traces.panel;
    const cq_complex flux_per_value = cq_flux_per_value(&space->lowest, panel, s);
    const cq_obstacle *obstacle = space->lowest.panelling.panels[panel].site.obstacle;
    const cq_region fluids[2] = {{.density = 1}, {obstacle, .density = obstacle->wall.density}};
    cq_complex energy = 0;
    for (size_t r = 0; r < (obstacle->wall.kind == CQ_FLUID ? 2U : 1U); r++) {
        const cq_expansion terms = cq_expand_part(space, &fluids[r], part, flux_per_value);
        const cq_complex phase = s * space->lowest.forms[panel].measure /
                                 cq_region_speed(&space->problem->scene, &fluids[r]);
        cq_complex sum = terms.slope * terms.slope * layer_of_shape(terms.slope_shape, phase);
        for (size_t a = 0; a < terms.flux_count; a++) {
            sum += terms.flux[a] * terms.flux[a] * layer_of_shape(terms.shapes[a], phase);
        }
        energy += sum / fluids[r].density + cq_overlap_of(&fluids[r], &terms, &terms);
    }
    return energy;
}

void cq_hp_traces_of(const cq_hp_space *space, const cq_region *region, size_t panel, cq_complex s,
                     const cq_complex *density, cq_hp_traces *traces) {
    const cq_complex flux_per_value = cq_flux_per_value(&space->lowest, panel, s);
    memset(traces, 0, sizeof *traces);
    for (size_t i = space->first_parts[panel]; i < space->first_parts[panel + 1]; i++) {
        const cq_expansion terms = cq_expand_part(space, region, &space->parts[i], flux_per_value);
        const cq_complex coefficient = density[space->parts[i].function];
        for (size_t a = 0; a < 2; a++) {
            traces->jump[terms.shapes[a]] += coefficient * terms.jump[a];
            traces->value_sum[terms.shapes[a]] += coefficient * terms.value_sum[a];
            traces->flux[terms.shapes[a]] += coefficient * terms.flux[a];
        }
    }
}

cq_complex cq_legendre_sum(const cq_complex coefficients[CQ_MOST_SHAPES], double t) {
    double shapes[CQ_MOST_SHAPES];
    cq_complex sum = 0;
    cq_legendre_rows(CQ_MOST_SHAPES, 1, &t, 1, shapes);
    for (size_t a = 0; a < CQ_MOST_SHAPES; a++) {
        sum += shapes[a] * coefficients[a];
    }
    return sum;
}

void cq_test_field(const cq_hp_space *space, const cq_region *region, size_t panel, cq_complex s,
                   const cq_field_moments *field, cq_complex *right_side) {
    const cq_complex flux_per_value = cq_flux_per_value(&space->lowest, panel, s);
    for (size_t i = space->first_parts[panel]; i < space->first_parts[panel + 1]; i++) {
        const size_t function = space->parts[i].function;
        const cq_expansion terms = cq_expand_part(space, region, &space->parts[i], flux_per_value);
        for (size_t a = 0; a < 2 && !space->functions[function].prescribed; a++) {
            right_side[function] += (terms.jump[a] * field->slopes[terms.shapes[a]] +
                                     terms.flux[a] * field->values[terms.shapes[a]]) /
                                    region->density;
        }
    }
}
