#include "hp/defect.h"

#include "geometry/indices.h"
#include "hp/error_model.h"
#include "hp/placing.h"
#include "hp/point_moments.h"
#include "hp/receivers.h"
#include "problem/observers.h"

/* The degrees that are left out make a geometric series, which counts with this margin. The last
 * but one has a say too, since a symmetric field lacks every other. */
#define MARGIN 1.5
#define OF_LAST_BUT_ONE 0.3

/* Bounds on the decay. The model is blind to gaps and to other sides' corners, so it is trusted
 * least on panels that no trial has seen. Only at a singular end is it slower than the most. */
#define FASTEST_DECAY 0.02
#define FASTEST_ON_TRIAL 0.06
#define FASTEST_UNTRIED 0.15
#define SLOWEST_DECAY 0.5

/* A caller's data may jump within a panel, whose mean then errs by this share of the rest. */
#define OF_ROUGH_DATA 0.2

#define UNSEEN_RADIANS 3.0 /* of a wave, for each function along a panel */

enum { MOST_WATCHED = 512, SPREAD_POINTS = 16 };

/* Of the scene's size: where a point stands for a direction of the far field. */
#define FAR_AWAY 1.5

static void add_point(cq_defect *defect, cq_vec point) {
    for (size_t i = 0; i < defect->point_count; i++) {
        if (cq_distance(defect->points[i], point) == 0) {
            return;
        }
    }
    defect->points[defect->point_count++] = point;
}

/* Those first that a panel's last degree reaches most strongly. */
static cq_status watch_nearest(const cq_nearest_receivers *nearest, cq_defect *defect,
                               cq_error *error) {
    CQ_SCRATCH(scratch);
    const cq_hp_space *space = defect->space;
    const size_t count = 2 * space->graded.count;
    cq_ranked *ranked;
    CQ_ALLOCATE(&scratch, ranked, count, error);
    for (size_t i = 0; i < count; i++) {
        const cq_hp_panel *panel = &space->panels[0][i / 2];
        const double distances = nearest[i / 2].distances[i % 2] / panel->piece.length;
        ranked[i] = (cq_ranked){(double)panel->shape_count * acosh(fmax(distances, 1)), i};
    }
    cq_ranked_sort(ranked, count);
    for (size_t i = 0; i < count && defect->point_count < MOST_WATCHED; i++) {
        const cq_nearest_receivers *at = &nearest[ranked[i].index / 2];
        if (isfinite(at->distances[ranked[i].index % 2])) {
            add_point(defect, at->points[ranked[i].index % 2]);
        }
    }
    defect->watched_count = defect->point_count;
    return CQWAVE_OK;
}

/* The nearest receiver may not hear a panel that others do. */
static void add_spread_points(cq_defect *defect) {
    const cq_problem *problem = defect->space->problem;
    const cq_snapshot_grid *grid = &problem->snapshots;
    const cq_box box = problem->scene.bounds;
    for (size_t i = 0; i < SPREAD_POINTS; i++) {
        if (problem->probe_count > 0) {
            add_point(defect, problem->probes[i * problem->probe_count / SPREAD_POINTS]);
        }
        if (problem->direction_count > 0) {
            const cq_vec way = problem->directions[i * problem->direction_count / SPREAD_POINTS];
            add_point(defect,
                      cq_add(cq_box_center(box), cq_scale(FAR_AWAY * cq_box_diagonal(box), way)));
        }
        const size_t column = (size_t)(fmod((double)i * CQ_GOLDEN, 1) * (double)grid->column_count);
        const cq_vec pixel = cq_snapshot_point(grid, column, i * grid->row_count / SPREAD_POINTS);
        if (grid->time_count > 0 && cq_pixel_is_in_fluid(problem, pixel)) {
            add_point(defect, pixel);
        }
    }
}

/* A panel that needed its degree to reach the tolerance decays as slowly as that shows. */
static double decay_on(const cq_hp_space *space, size_t panel, const cq_hearing *hearing,
                       double fastest) {
    const cq_graded_panel own = space->graded.items[panel];
    const cq_error_model model = cq_error_model_of(&space->sides.items[own.side], own, hearing);
    const double count = (double)own.degree + 1;
    const double modelled = cq_modelled_error(&model, own.degree + 1, 0) /
                            fmax(cq_modelled_error(&model, own.degree, 0), DBL_MIN);
    const double slowest =
        model.ends[0].touches || model.ends[1].touches ? count / (count + 1) : SLOWEST_DECAY;
    return cq_clamp(fmax(modelled, pow(space->problem->time.tolerance, 1 / count)), fastest,
                    slowest);
}

static void note_blind_spots(cq_defect *defect, size_t panel, cq_vec receiver) {
    const cq_hp_space *space = defect->space;
    const cq_graded_panel own = space->graded.items[panel];
    const cq_hp_side *side = &space->sides.items[own.side];
    const cq_piece *piece = &space->panels[0][panel].piece;
    const double speed = cq_slowest_beside(&space->problem->scene, side);
    defect->top_frequency = fmin(defect->top_frequency,
                                 UNSEEN_RADIANS * (double)(own.degree + 1) * speed / piece->length);
    for (size_t end = 0; end < 2; end++) {
        const cq_complex apart = cq_plane_point(receiver) - (end ? piece->end : piece->start);
        const double ramp = fmin(piece->length / (2 * fmin(cabs(apart), side->side->length)), 1);
        const double error =
            side->ends[end].data_jump ? ramp : cq_kink_error(side, end, piece->length, apart);
        defect->end_error = fmax(defect->end_error, cq_reaches_end(side, own, end) ? error : 0);
    }
}

cq_status cq_defect_create(cq_pool *pool, const cq_hp_space *space, double typical_frequency,
                           cq_space_sizes sizes, cq_defect *defect, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_hp_receivers receivers;
    *defect = (cq_defect){space, .top_frequency = INFINITY};
    CQ_ALLOCATE(pool, defect->points, MOST_WATCHED + 3 * SPREAD_POINTS, error);
    CQ_ALLOCATE(pool, defect->batch, 1, error);
    CQ_ALLOCATE(pool, defect->decays, space->graded.count, error);
    CQ_TRY(cq_hp_receivers_create(&scratch, space->problem, sizes.on_trial, &receivers, error));
    const double fastest = space->problem->sizes.panels > 0
                               ? FASTEST_UNTRIED
                               : (sizes.on_trial ? FASTEST_ON_TRIAL : FASTEST_DECAY);
    cq_nearest_receivers *nearest;
    CQ_ALLOCATE(&scratch, nearest, space->graded.count, error);
    for (size_t p = 0; p < space->graded.count; p++) {
        const cq_piece *piece = &space->panels[0][p].piece;
        nearest[p] = cq_receivers_near(&receivers, piece);
        const cq_hearing hearing =
            cq_hearing_of(space->problem, &space->sides.items[space->graded.items[p].side], piece,
                          nearest[p].points[0], typical_frequency);
        defect->decays[p] = decay_on(space, p, &hearing, fastest);
        note_blind_spots(defect, p, nearest[p].points[0]);
    }
    CQ_TRY(watch_nearest(nearest, defect, error));
    add_spread_points(defect);
    return CQWAVE_OK;
}

/* What is left out, over what a degree does. */
static double weight_of(const cq_defect *defect, size_t panel, size_t degree) {
    const size_t last = defect->space->graded.items[panel].degree;
    const double decay = defect->decays[panel];
    const double of_last = MARGIN * decay / (1 - decay);
    return degree == last
               ? of_last
               : (degree > 0 && degree + 1 == last) * OF_LAST_BUT_ONE * decay * fmin(of_last, 1);
}

/* Of a panel with a caller's data: its first prescribed function that has a mean there alone. */
static size_t first_prescribed(const cq_hp_space *space, size_t panel) {
    const bool soft = cq_panel_wall(&space->lowest, panel)->kind == CQ_SOFT;
    const cq_hp_part *part = &space->parts[space->first_parts[panel]];
    while (!space->functions[part->function].prescribed ||
           (soft ? part->degree == 0
                 : part->traces.fluxes[CQ_FRONT] + part->traces.fluxes[CQ_BACK] == 0)) {
        part++;
    }
    return part->function;
}

void cq_defect_right_side(const cq_defect *defect, cq_complex s, const cq_complex *solution,
                          cq_complex *right_side) {
    const cq_hp_space *space = defect->space;
    for (size_t f = 0; f < space->count; f++) {
        right_side[f] = 0;
    }
    for (size_t i = 0; i < space->first_parts[space->graded.count]; i++) {
        const cq_hp_part *part = &space->parts[i];
        const size_t f = part->function;
        const cq_complex left_out =
            weight_of(defect, part->traces.panel, part->degree) * solution[f];
        if (left_out != 0 && space->functions[f].prescribed) {
            right_side[f] += left_out;
            right_side[first_prescribed(space, part->traces.panel)] += OF_ROUGH_DATA * left_out;
        } else if (left_out != 0) {
            right_side[f] = left_out * cq_part_energy(space, part, s);
        }
    }
}

/* Their phases are scattered, so that the errors which they hear do not cancel. By reciprocity the
 * matrix serves for its transpose, but for an impedance. There Green's formula's own sign gives a
 * solution that is as rough as the true adjoint. */
static void add_adjoint_source(const cq_defect *defect, size_t index, cq_frequency frequency,
                               const cq_placed_point *at, cq_complex *right_side) {
    const cq_hp_space *space = defect->space;
    const cq_region *region = &space->regions.items[at->region];
    const cq_complex strength =
        region->density * cexp(2 * M_PI * I * CQ_GOLDEN * (double)(index * index));
    cq_kernel_tune(region->kernel, frequency, 0);
    for (size_t p = 0; p < region->panel_count; p++) {
        cq_field_moments field = {0};
        for (size_t copy = 0; copy < region->copies; copy++) {
            const cq_spot spot =
                copy ? (cq_spot){conj(at->spot.base), conj(at->spot.offset)} : at->spot;
            cq_add_point_moments(space, region->kernel, defect->batch, spot,
                                 strength * cq_copy_flux_sign(&space->problem->scene, copy),
                                 &space->panels[at->region][p], &field);
        }
        const bool yields =
            cq_panel_wall(&space->lowest, region->first_panel + p)->kind == CQ_IMPEDANCE;
        for (size_t a = 0; yields && a < CQ_MOST_SHAPES; a++) {
            field.values[a] = -field.values[a];
        }
        cq_test_field(space, region, region->first_panel + p, frequency.s, &field, right_side);
    }
}

void cq_adjoint_right_side(const cq_defect *defect, cq_frequency frequency,
                           cq_complex *right_side) {
    for (size_t f = 0; f < defect->space->count; f++) {
        right_side[f] = 0;
    }
    for (size_t i = 0; i < defect->point_count; i++) {
        const cq_placed_point at = cq_place_in_fluid(defect->space, defect->points[i]);
        if (!at.on_soft_wall) {
            add_adjoint_source(defect, i, frequency, &at, right_side);
        }
    }
}

/* The field that a part makes on its own panel. */
static double amplitude_of(const cq_hp_space *space, const cq_hp_part *part) {
    const cq_expansion terms = cq_expand_part(space, space->regions.items, part, 0);
    return cabs(terms.value_sum[1]) + cabs(terms.flux[0]) / (2 * M_PI * (double)part->degree);
}

cq_complex cq_defect_on_panel(const cq_defect *defect, size_t panel, const cq_complex *solution) {
    const cq_hp_space *space = defect->space;
    cq_complex sum = 0;
    for (size_t i = space->first_parts[panel]; i < space->first_parts[panel + 1]; i++) {
        const cq_hp_part *part = &space->parts[i];
        const double weight = weight_of(defect, panel, part->degree);
        sum += weight > 0 ? weight * amplitude_of(space, part) * solution[part->function] : 0;
    }
    return sum;
}

cq_panel_blame cq_blame_panel(const cq_defect *defect, size_t panel, cq_complex s,
                              const cq_complex *solution, const cq_complex *adjoint) {
    const cq_hp_space *space = defect->space;
    const size_t last = space->graded.items[panel].degree;
    const double of_scene =
        space->lowest.forms[panel].measure / cq_box_diagonal(space->problem->scene.bounds);
    cq_panel_blame blame = {0};
    for (size_t i = space->first_parts[panel]; i < space->first_parts[panel + 1]; i++) {
        const cq_hp_part *part = &space->parts[i];
        const size_t f = part->function;
        if (part->degree == 0 || part->degree + 4 <= last) {
            continue;
        }
        const double heard =
            space->functions[f].prescribed
                ? OF_ROUGH_DATA * amplitude_of(space, part) *
                      (cq_wall_of(space->functions[f].site)->kind == CQ_SOFT ? of_scene : 1)
                : cabs(cq_part_energy(space, part, s) * adjoint[f]);
        blame.share += weight_of(defect, panel, part->degree) * heard * cabs(solution[f]);
        *(part->degree + 2 > last ? &blame.last : &blame.before) += heard * cabs(solution[f]);
    }
    return blame;
}
