#include "bem/misfit.h"

#include <string.h>

#include "bem/hinges.h"
#include "bem/recovery.h"

enum { OF_VALUE, OF_FLUX }; /* which remainder a misfit comes from */

/* On a uniform line, V is the width over this for what constants miss: a sum over the harmonics of
 * 1 / (2 |xi|). */
#define SINGLE_LAYER_LOSS 17.2

/* Found by trial against exact solutions, by dimension and remainder. Recovery sees only part of a
 * singular remainder, and on triangles it smooths. */
static const double SMOOTH_MARGINS[][2] = {[2] = {1, 1}, [3] = {1.3, 1}};
static const double SINGULAR_MARGINS[][2] = {[2] = {8, 4}, [3] = {8, 4}};
#define BARE_SOFT_MARGIN 12.0 /* in its place, for triangles that are all soft and at rest */

/* By remainder: a triangle keeps its singular margin up to this width over its neighbours'. */
static const double EVEN_CONTRASTS[2] = {2, 1};

/* The places of one panel's rule, for one remainder. */
typedef struct sample_set {
    size_t panel;
    int kind;
    bool springy;
    double margin;                       /* on its singular part */
    double power;                        /* of the distance from the nearest singular hinge */
    double profile[CQ_MOST_RULE_PLACES]; /* of that, over the scene's size; 0 without a hinge */
} sample_set;

struct cq_misfit_model {
    const cq_regions *regions;
    const cq_recovery *recovery;
    const cq_plate_face *plates;
    cq_panel_rule rule;
    double typical; /* angular frequency */
    double singular_margins[2];
    size_t set_count;
    sample_set *sets;
};

static bool has_remainder(const cq_wall *wall, int kind) {
    return wall->kind != (kind == OF_VALUE ? CQ_SOFT : CQ_HARD);
}

/* By vertex, the least width of its panels. */
static cq_status find_least_widths(cq_pool *pool, const cq_functions *functions, double **widths,
                                   cq_error *error) {
    const cq_panelling *panelling = &functions->panelling;
    CQ_ALLOCATE(pool, *widths, panelling->vertex_count, error);
    for (size_t p = 0; p < panelling->panel_count; p++) {
        for (int a = 0; a < panelling->dimension; a++) {
            double *least = &(*widths)[panelling->panels[p].vertices[a]];
            *least = fmin(*least > 0 ? *least : INFINITY, functions->forms[p].width);
        }
    }
    return CQWAVE_OK;
}

/* Behind a thin layer at the hinge, recovery spreads that layer's steep values over the whole
 * triangle. It then overstates the remainder, and the margin is cut by as much; found by trial. */
static double share_of_margin(const cq_functions *functions, size_t panel, int kind,
                              const cq_hinge *hinge, const double *least_widths) {
    const cq_panel_form *form = &functions->forms[panel];
    if (form->piece) {
        return 1;
    }
    double least = form->width;
    bool touches = false;
    for (int a = 0; a < 3; a++) {
        least = fmin(least, least_widths[functions->panelling.panels[panel].vertices[a]]);
        touches |= cq_distance(form->corners[a], hinge->ends[0]) == 0 ||
                   cq_distance(form->corners[a], hinge->ends[1]) == 0;
    }
    return touches ? 1 : fmin(pow(EVEN_CONTRASTS[kind] * least / form->width, 2), 1);
}

static sample_set set_of(const cq_misfit_model *self, size_t panel, int kind, const cq_hinge *hinge,
                         const double *least_widths) {
    const cq_functions *functions = self->regions->functions;
    const cq_complex admittance =
        cq_wall_admittance_at(cq_panel_wall(functions, panel), self->typical);
    sample_set set = {panel, kind, cq_is_springy(admittance),
                      self->singular_margins[kind] *
                          share_of_margin(functions, panel, kind, hinge, least_widths),
                      .power = hinge->power - (kind == OF_FLUX)};
    for (size_t q = 0; q < self->rule.count && hinge->power > 0; q++) {
        const cq_vec point = cq_form_point(&functions->forms[panel], self->rule.places[q]);
        set.profile[q] = pow(
            cq_hinge_distance(hinge, point) / cq_box_diagonal(functions->scene->bounds), set.power);
    }
    return set;
}

static cq_status place_points(cq_pool *pool, const cq_misfit_model *self, cq_misfit_points *points,
                              cq_error *error) {
    const cq_functions *functions = self->regions->functions;
    CQ_TRY(cq_misfit_points_create(pool, self->set_count * self->rule.count, points, error));
    for (size_t i = 0; i < points->count; i++) {
        const sample_set *set = &self->sets[i / self->rule.count];
        cq_misfit_point_place(functions, set->panel, &self->rule, i % self->rule.count,
                              set->kind == OF_FLUX, points, i);
    }
    return CQWAVE_OK;
}

static bool is_bare_and_soft(const cq_functions *functions) {
    const cq_scene *scene = functions->scene;
    bool bare = scene->dimension == 3 && scene->ground == CQ_NO_GROUND && cq_scene_is_soft(scene);
    for (size_t f = 0; f < functions->count; f++) {
        bare &= !functions->items[f].prescribed;
    }
    return bare;
}

cq_status cq_misfit_model_create(cq_pool *pool, const cq_regions *regions, double typical,
                                 const cq_misfit_model **model, cq_misfit_points *points,
                                 cq_error *error) {
    CQ_SCRATCH(scratch);
    const cq_functions *functions = regions->functions;
    const cq_hinge *hinges;
    double *least_widths;
    cq_misfit_model *made;
    CQ_ALLOCATE(pool, made, 1, error);
    *made = (cq_misfit_model){regions, .rule = cq_panel_rule_of(functions->panelling.dimension),
                              .typical = typical};
    const double *usual = SINGULAR_MARGINS[functions->panelling.dimension];
    made->singular_margins[OF_VALUE] = usual[OF_VALUE];
    made->singular_margins[OF_FLUX] =
        is_bare_and_soft(functions) ? BARE_SOFT_MARGIN : usual[OF_FLUX];
    CQ_TRY(cq_recovery_create(pool, functions, &made->recovery, error));
    CQ_TRY(cq_plates_find(pool, functions, &made->plates, error));
    CQ_TRY(cq_hinges_find(&scratch, functions, made->plates, typical, &hinges, error));
    CQ_TRY(find_least_widths(&scratch, functions, &least_widths, error));
    CQ_ALLOCATE(&scratch, made->sets, 2 * functions->panelling.panel_count, error);
    for (size_t p = 0; p < functions->panelling.panel_count; p++) {
        for (int kind = OF_VALUE; kind <= OF_FLUX; kind++) {
            if (has_remainder(cq_panel_wall(functions, p), kind)) {
                made->sets[made->set_count++] = set_of(made, p, kind, &hinges[p], least_widths);
            }
        }
    }
    CQ_KEEP(pool, made->sets, made->set_count, error);
    *model = made;
    return place_points(pool, made, points, error);
}

/* A solution's traces, and the rate at which it varies along the walls. */
typedef struct solution {
    cq_complex s, rate;
    cq_recovered jumps, fluxes;
} solution;

/* A receiver's own field on a wall, over that on a hard one. It is weaker where the wall yields,
 * but on a spring it has the short surface waves too. */
static cq_complex reception(const sample_set *set, const solution *field, cq_complex yielding) {
    const double most = 4; /* found by trial */
    const cq_complex loaded = field->rate + yielding;
    return set->springy ? loaded / (field->rate + yielding / most) : field->rate / loaded;
}

/* Misfits radiate as monopoles, so those of a plate's jump would cancel between its faces. Instead
 * they add up, as on a screen: a receiver's own field has a jump there too. */
static double side_of(const cq_misfit_model *self, size_t panel) {
    const double facing = cq_facing(&self->regions->functions->panelling.panels[panel]);
    return self->plates[panel].back ? -facing : facing;
}

/* A slow body's field has more detail. */
static void smooth_misfit(const cq_misfit_model *self, const sample_set *set, const solution *field,
                          cq_complex *misfits) {
    const cq_functions *functions = self->regions->functions;
    const cq_wall *wall = cq_panel_wall(functions, set->panel);
    const double width = functions->forms[set->panel].width;
    const cq_complex yielding = cq_flux_per_value(functions, set->panel, field->s);
    const double slowness =
        wall->kind == CQ_FLUID ? fmax(functions->scene->wave_speed / wall->wave_speed, 1) : 1;
    cq_complex factor;
    if (set->kind == OF_VALUE) {
        cq_recover_curvature(&field->jumps, set->panel, misfits);
        factor = side_of(self, set->panel) * slowness * (CQ_HYPERSINGULAR_GAIN + yielding * width) *
                 reception(set, field, yielding);
    } else if (wall->kind == CQ_IMPEDANCE) {
        cq_recover_curvature(&field->fluxes, set->panel, misfits);
        factor = width / SINGLE_LAYER_LOSS * yielding / (field->rate + yielding);
    } else {
        cq_recover_slope(&field->fluxes, set->panel, misfits);
        factor = width / SINGLE_LAYER_LOSS;
    }
    for (size_t q = 0; q < self->rule.count; q++) {
        misfits[q] *= SMOOTH_MARGINS[functions->panelling.dimension][set->kind] * factor;
    }
}

/* A misfit reaches a receiver as its product with the receiver's own field on the wall, which is
 * singular at a hinge too. That part acts as a mean over the panel. */
static void add_singular_part(const cq_misfit_model *self, const sample_set *set,
                              const solution *field, cq_complex *misfits) {
    const cq_scene *scene = self->regions->functions->scene;
    if (set->profile[0] == 0) {
        return;
    }
    cq_complex mean = 0;
    for (size_t q = 0; q < self->rule.count; q++) {
        mean += self->rule.shares[q] * set->profile[q] * misfits[q];
    }
    mean *= set->margin * cpow(field->rate * cq_box_diagonal(scene->bounds), set->power);
    for (size_t q = 0; q < self->rule.count; q++) {
        misfits[q] += mean;
    }
}

cq_status cq_model_misfits(const cq_misfit_model *model, cq_complex s, const cq_complex *density,
                           cq_complex *misfits, cq_error *error) {
    CQ_SCRATCH(scratch);
    const cq_functions *functions = model->regions->functions;
    const cq_scene *scene = functions->scene;
    const size_t count = functions->panelling.panel_count;
    solution field = {s, .rate = s / scene->wave_speed + 2 / cq_box_diagonal(scene->bounds)};
    cq_complex *jumps; /* as [panel][corner] */
    cq_complex *fluxes;
    CQ_ALLOCATE(&scratch, jumps, 3 * count, error);
    CQ_ALLOCATE(&scratch, fluxes, 3 * count, error);
    for (size_t p = 0; p < count; p++) {
        const cq_panel_traces at =
            cq_traces_of_density(functions, model->regions->items, p, s, density);
        memcpy(jumps + 3 * p, at.jump, sizeof at.jump);
        memcpy(fluxes + 3 * p, at.flux, sizeof at.flux);
    }
    CQ_TRY(cq_recover(&scratch, model->recovery, jumps, true, &field.jumps, error));
    CQ_TRY(cq_recover(&scratch, model->recovery, fluxes, false, &field.fluxes, error));
    for (size_t i = 0; i < model->set_count; i++, misfits += model->rule.count) {
        smooth_misfit(model, &model->sets[i], &field, misfits);
        add_singular_part(model, &model->sets[i], &field, misfits);
    }
    return CQWAVE_OK;
}
