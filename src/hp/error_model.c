#include "hp/error_model.h"

#include "hp/rules.h"

#define LAYER_FACTOR 0.5 /* of a layer's coefficients, over the power of its radius */

#define OVER_TYPICAL 1.75 /* the frequency at which the error is largest */

cq_hearing cq_hearing_of(const cq_problem *problem, const cq_hp_side *side, const cq_piece *piece,
                         cq_vec receiver, double typical_frequency) {
    const double speed = cq_slowest_beside(&problem->scene, side);
    cq_hearing hearing = {{INFINITY, cq_plane_point(receiver)},
                          OVER_TYPICAL * typical_frequency / speed};
    double least = INFINITY;
    for (size_t i = 0; i < problem->point_sources.count; i++) {
        const cq_complex z = cq_plane_point(problem->point_sources.points[i]);
        const double distance = cq_segment_distance(piece->start, piece->end, z);
        hearing.points[0] = distance < least ? z : hearing.points[0];
        least = fmin(least, distance);
    }
    return hearing;
}

cq_error_model cq_error_model_of(const cq_hp_side *side, cq_graded_panel stretch,
                                 const cq_hearing *hearing) {
    const cq_outline *outline = side->outline;
    const double length = stretch.to - stretch.from;
    const cq_complex start = cq_outline_point(outline, side->side, stretch.from);
    const cq_complex end = cq_outline_point(outline, side->side, stretch.to);
    const double chord = fmax(cq_plane_norm(end - start), length / 2);
    const double turn = sqrt(24 * fmax(1 - chord / length - 4 * outline->rounding / length, 0));
    const double scale = fmin(cq_box_diagonal(outline->shape.bounds), 2 / hearing->wavenumber);
    cq_error_model model = {.wave = (hearing->wavenumber * length + turn) / 4};
    for (size_t e = 0; e < 2; e++) {
        const double gap = e ? side->side->length - stretch.to : stretch.from;
        const cq_complex vertex = cq_outline_point(outline, side->side, e ? side->side->length : 0);
        model.ends[e] = (struct cq_end_model){&side->ends[e], cq_reaches_end(side, stretch, e),
                                              .radius = cq_ellipse_radius(1 + 2 * gap / length)};
        for (size_t i = 0; i < 2; i++) {
            const double strongest = fmin(cabs(hearing->points[i] - vertex), scale);
            model.ends[e].shares[i] = fmin((gap + length) / strongest, 1);
        }
    }
    for (size_t i = 0; i < 2; i++) {
        const cq_complex z = hearing->points[i];
        model.point_radii[i] = cq_ellipse_radius((cabs(z - start) + cabs(z - end)) / chord);
    }
    return model;
}

/* A panel of n functions resolves its ends n^2 times finer than its middle. */
static double missed_of_end(const struct cq_end_model *at, size_t field, double count) {
    const double share = at->shares[field] / (at->touches ? count * count : 1);
    const double missed =
        at->end->strength * pow(share, at->end->exponent) + at->end->bend_strength * share * share +
        (field == 1 ? at->end->adjoint_strength * pow(share, at->end->adjoint_exponent) : 0);
    return at->touches ? missed : LAYER_FACTOR * missed * pow(at->radius, 1 - count);
}

double cq_modelled_error(const cq_error_model *model, size_t degree, unsigned spared) {
    const double count = (double)degree + 1;
    const double of_wave = 2 * pow(model->wave, count) / tgamma(count + 1);
    double product = 1;
    for (size_t field = 0; field < 2; field++) {
        double missed = of_wave + pow(model->point_radii[field], -count);
        for (size_t e = 0; e < 2; e++) {
            missed += model->ends[e].touches && (spared >> e & 1)
                          ? 0
                          : missed_of_end(&model->ends[e], field, count);
        }
        product *= fmin(missed, 1);
    }
    return product;
}
